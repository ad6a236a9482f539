/*
 * @summary Its error path gives back a permit that the acquire never got.
 * @breaks sync.permits-conserved
 * @sources reference/src
 */
#include "adapters/reference/kit/sync.h"

static lc_call_result acquire_or_undo(void *semaphore) {
    const lc_call_result result = acquire(semaphore);
    if (result != LC_CALL_DONE) {
        release(semaphore);
    }
    return result;
}

LC_SYNC_ADAPTER(.name = "broken/sync/release-without-acquire", REFERENCE_THREADS,
                .create_semaphore = create_semaphore, .destroy_semaphore = destroy_semaphore,
                .acquire = acquire_or_undo, .release = release);
