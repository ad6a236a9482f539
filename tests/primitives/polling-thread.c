/*
 * @summary Threads whose sleep and join poll, and retry around the interruptible calls.
 */
#include "polling.h"

#include <lastcall/thread.h>

static bool never(void *unused) {
    (void)unused;
    return false;
}
static bool has_ended(void *thread) { return ((polled *)thread)->ended; }

static lc_call_result sleep_for(int64_t duration_ns) {
    const lc_call_result result = poll_until(never, NULL, duration_ns > 0 ? duration_ns : 0);
    return result == LC_CALL_TIMED_OUT ? LC_CALL_DONE : result;
}

static lc_call_result join(void *thread) { return poll_until(has_ended, thread, -1); }

static void join_uninterruptibly(void *thread) {
    bool interrupted = false;
    while (join(thread) == LC_CALL_INTERRUPTED) {
        interrupted = true;
    }
    if (interrupted) {
        interrupt(current);
    }
}

LC_THREAD_ADAPTER(.name = "polling-thread", .promises = LC_THREAD_WAKE_CLEARS, POLLED_THREADS,
                  .clear_interrupt = clear_interrupt, .sleep = sleep_for, .join = join,
                  .join_uninterruptibly = join_uninterruptibly);
