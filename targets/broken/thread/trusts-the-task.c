/*
 * @summary Joins a timed-out task that has taken its interrupt, trusting it to end.
 * @breaks thread.timed-run
 * @fault swallowed-interrupt
 * @sources reference/src
 */
#include "adapters/reference/kit/threads.h"

#include <lastcall/thread.h>

static lc_call_result timed_run(void *runner, lc_thread_body task, void *argument,
                                int64_t timeout_ns, int *error) {
    (void)runner;
    lcr_thread *const thread = start_thread(task, argument);
    if (thread == NULL) {
        return LC_CALL_FAILED;
    }
    const lcr_status status = lcr_thread_join(thread, lcr_deadline_after(timeout_ns));
    if (status != LCR_OK) {
        lcr_thread_interrupt(thread);
        lcr_thread_join(thread, lcr_deadline_after(LCR_MILLISECOND));
        if (!lcr_thread_is_interrupted(thread)) {
            lcr_thread_join(thread, LCR_NEVER);
        }
    }
    *error = lcr_thread_error(thread);
    lcr_thread_release(thread);
    return call_result(status);
}

LC_THREAD_ADAPTER(.name = "broken/thread/trusts-the-task", REFERENCE_THREADS, .sleep = sleep_for,
                  .timed_run = timed_run);
