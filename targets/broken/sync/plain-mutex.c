/*
 * @summary Checks for an interrupt and then blocks in a plain mutex.
 * @breaks sync.lock-interruptibly
 * @sources reference/src
 */
#include "adapters/reference/kit/monitor.h"

#include <lastcall/sync.h>

static lc_call_result check_then_lock(void *lock) {
    const lcr_status status = lcr_checkpoint();
    if (status == LCR_OK) {
        lock_monitor(lock);
    }
    return call_result(status);
}

LC_SYNC_ADAPTER(.name = "broken/sync/plain-mutex", REFERENCE_THREADS, .create_lock = create_monitor,
                .destroy_lock = destroy_monitor, .lock = check_then_lock, .unlock = unlock_monitor);
