/*
 * @summary Destroy throws the waiting tasks away and tells nobody.
 * @breaks pool.accounts-for-dropped
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_drop_backlog(kit_pool *pool) {
    while (pool->head) {
        kit_pop(pool); /* the mistake */
    }
}

void kit_destroy(void *handle) {
    kit_shutdown_now(handle);
    kit_join_workers(handle);
    kit_free(handle);
}

LC_POOL_ADAPTER(.name = "silent-discard", KIT_BASICS);
