/*
 * @summary Checks the status around a plain nanosleep, which no interrupt wakes.
 * @breaks thread.wakes-blocked
 * @sources reference/src
 */
#include "adapters/reference/kit/threads.h"

#include <lastcall/thread.h>

#include <errno.h>

static lc_call_result sleep_deaf(int64_t duration_ns) {
    if (lcr_interrupt_clear()) {
        return LC_CALL_INTERRUPTED;
    }
    struct timespec left = {duration_ns / LCR_SECOND, duration_ns % LCR_SECOND};
    while (nanosleep(&left, &left) != 0 && errno == EINTR) {
    }
    return call_result(lcr_checkpoint());
}

LC_THREAD_ADAPTER(.name = "broken/thread/plain-nanosleep", REFERENCE_THREADS, .sleep = sleep_deaf);
