/*
 * @summary Checks the status before it takes the lock, and sleeps through what comes between.
 * @breaks thread.checks-on-entry
 * @sources reference/src
 */
#include "adapters/reference/kit/threads.h"

#include <lastcall/thread.h>

#include <errno.h>
#include <pthread.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t wakeup = PTHREAD_COND_INITIALIZER;

static void interrupt_and_wake(void *thread) {
    pthread_mutex_lock(&mutex);
    lcr_thread_interrupt(thread);
    pthread_cond_broadcast(&wakeup);
    pthread_mutex_unlock(&mutex);
}

static lc_call_result check_then_sleep(int64_t duration_ns) {
    const struct timespec until = lcr_deadline_timespec(lcr_deadline_after(duration_ns));
    bool interrupted = lcr_interrupt_clear();
    pthread_mutex_lock(&mutex);
    while (!interrupted &&
           pthread_cond_clockwait(&wakeup, &mutex, CLOCK_MONOTONIC, &until) != ETIMEDOUT) {
        interrupted = lcr_interrupt_clear();
    }
    pthread_mutex_unlock(&mutex);
    return interrupted ? LC_CALL_INTERRUPTED : LC_CALL_DONE;
}

LC_THREAD_ADAPTER(.name = "broken/thread/check-then-sleep", .start_thread = start_thread,
                  .interrupt = interrupt_and_wake, .finish_thread = finish_thread,
                  .sleep = check_then_sleep);
