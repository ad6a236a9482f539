/*
 * @summary A waiter that was signalled reports a later interrupt, and takes the signal with it.
 * @breaks thread.keeps-signal
 * @sources reference/src
 */
#include "adapters/reference/kit/monitor.h"

#include <lastcall/thread.h>

static lc_call_result wait_then_check(void *self) {
    const lc_call_result result = wait_in_monitor(self);
    return result == LC_CALL_DONE ? call_result(lcr_checkpoint()) : result;
}

LC_THREAD_ADAPTER(.name = "broken/thread/eats-signal", REFERENCE_THREADS, REFERENCE_MONITOR,
                  .wait = wait_then_check);
