/*
 * @summary Destroy waits ten seconds for its workers, and then returns without them.
 * @breaks pool.destroy-is-final
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_destroy(void *handle) {
    kit_shutdown(handle);
    if (kit_await_termination(handle, 10 * KIT_SECOND)) { /* the mistake */
        kit_join_workers(handle);
        kit_free(handle);
    }
}

LC_POOL_ADAPTER(.name = "destroy-gives-up", KIT_BASICS);
