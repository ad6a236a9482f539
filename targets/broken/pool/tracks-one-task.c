/*
 * @summary Has one slot for the tasks that a stop cut short, so each overwrites the last.
 * @breaks pool.tracks-cancelled
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

typedef struct tracking_pool {
    kit_pool base;
    _Atomic(lc_task *) cut_short; /* the mistake */
} tracking_pool;

kit_pool *kit_allocate(void) { return kit_zeroed(sizeof(tracking_pool)); }

void kit_run(kit_worker *worker) {
    lc_task_run(worker->task);
    if (worker->interrupted) {
        ((tracking_pool *)worker->pool)->cut_short = worker->task;
    }
}

static bool was_cut_short(void *handle, lc_task *task) {
    return ((tracking_pool *)handle)->cut_short == task;
}

LC_POOL_ADAPTER(.name = "tracks-one-task", KIT_BASICS, .shutdown_now = kit_shutdown_now,
                .await_termination = kit_await_termination, .interrupted = kit_interrupted,
                .was_cut_short = was_cut_short);
