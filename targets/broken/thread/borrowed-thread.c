/*
 * @summary Runs the task on the caller and aims a timer's interrupt at it (JCiP listing 7.8).
 * @breaks thread.timed-run
 * @sources reference/src
 */
#include "adapters/reference/kit/threads.h"

#include <lastcall/thread.h>

#include <stdlib.h>

typedef struct timer {
    lcr_thread *thread;
    lcr_thread *victim;
    lcr_deadline deadline;
} timer;

static void *create_runner(void) { return calloc(1, sizeof(timer)); }

static void destroy_runner(void *runner) {
    timer *const self = runner;
    if (self->thread != NULL) {
        lcr_thread_interrupt(self->thread);
        finish_thread(self->thread);
    }
    lcr_thread_release(self->victim);
    free(self);
}

static int interrupt_at_deadline(void *runner) {
    const timer *const self = runner;
    if (lcr_sleep_until(self->deadline) == LCR_OK) {
        lcr_thread_interrupt(self->victim);
    }
    return 0;
}

static lc_call_result timed_run(void *runner, lc_thread_body task, void *argument,
                                int64_t timeout_ns, int *error) {
    timer *const self = runner;
    self->victim = lcr_thread_retain(lcr_thread_self());
    self->deadline = lcr_deadline_after(timeout_ns);
    if (lcr_thread_start(&self->thread, NULL, interrupt_at_deadline, self) != LCR_OK) {
        return LC_CALL_FAILED;
    }
    *error = task(argument);
    return *error == 0 ? LC_CALL_DONE : LC_CALL_FAILED;
}

LC_THREAD_ADAPTER(.name = "broken/thread/borrowed-thread", REFERENCE_THREADS,
                  .interrupted = lcr_interrupt_pending, .timed_run = timed_run,
                  .create_runner = create_runner, .destroy_runner = destroy_runner);
