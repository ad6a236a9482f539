/*
 * @summary The reference library's threads, interruption and timed run.
 * @sources reference/src
 */
#include "adapters/reference/kit/monitor.h"

#include <lastcall/thread.h>

static bool is_interrupted(void *thread) { return lcr_thread_is_interrupted(thread); }
static lc_call_result join(void *thread) { return call_result(lcr_thread_join(thread, LCR_NEVER)); }

static void join_uninterruptibly(void *thread) {
    lcr_thread_join_uninterruptibly(thread, LCR_NEVER);
}

static int call_handler(void *handler, lcr_thread *thread, int error) {
    (void)thread;
    return lc_handler_call(handler, error);
}

static void *start_handled(lc_thread_body body, void *argument, void *handler) {
    const lcr_thread_options options = {.on_uncaught = call_handler, .uncaught_context = handler};
    return start_with(&options, body, argument);
}

static void set_default_handler(void *handler) {
    lcr_set_default_uncaught_handler(handler != NULL ? call_handler : NULL, handler);
}

static lc_call_result timed_run(void *runner, lc_thread_body task, void *argument,
                                int64_t timeout_ns, int *error) {
    (void)runner;
    return call_result(lcr_timed_run(task, argument, NULL, lcr_deadline_after(timeout_ns), error));
}

LC_THREAD_ADAPTER(.name = "reference/thread",
                  .promises = LC_THREAD_WAKE_CLEARS | LC_THREAD_PRINTS_UNCAUGHT |
                              LC_THREAD_TIMED_RUN_INTERRUPTS,
                  REFERENCE_THREADS, .interrupted = lcr_interrupt_pending,
                  .clear_interrupt = lcr_interrupt_clear, .is_interrupted = is_interrupted,
                  .sleep = sleep_for, .join = join,
                  .sleep_uninterruptibly = lcr_sleep_uninterruptibly,
                  .join_uninterruptibly = join_uninterruptibly, REFERENCE_MONITOR,
                  .wait = wait_in_monitor, .start_handled = start_handled,
                  .set_default_handler = set_default_handler, .timed_run = timed_run,
                  .throws = LC_THROW_ERROR | LC_THROW_EXIT,
                  .hook_throws = LC_THROW_ERROR | LC_THROW_EXIT);
