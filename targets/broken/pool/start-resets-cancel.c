/*
 * @summary A task that starts clears its own cancel flag, and so loses a cancel that came first.
 * @breaks pool.cancel
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

static _Thread_local atomic_bool *cancelled;

void kit_run(kit_worker *worker) {
    cancelled = lc_task_data(worker->task);
    *cancelled = false; /* the mistake */
    lc_task_run(worker->task);
}

static lc_cancel_result cancel(void *handle, lc_task *task) {
    (void)handle;
    *(atomic_bool *)lc_task_data(task) = true;
    return LC_CANCEL_ASKED;
}

static bool interrupted(void) { return *cancelled; }

LC_POOL_ADAPTER(.name = "start-resets-cancel", KIT_BASICS, .cancel = cancel,
                .interrupted = interrupted);
