/*
 * @summary Starts workers on demand, and still counts one that the factory refused to make.
 * @breaks pool.thread-factory
 * @fault hook-throws
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_start_workers(kit_pool *pool) {
    (void)pool;
    return true;
}

bool kit_await_room(kit_pool *pool) {
    if (pool->live == pool->wanted) {
        return true;
    }
    if (lc_hook_call(pool->config.hooks, LC_HOOK_NEW_THREAD, NULL) != 0) {
        pool->live++; /* the mistake */
        return false;
    }
    return kit_start_worker(pool);
}

LC_POOL_ADAPTER(.name = "count-not-rolled-back", KIT_BASICS, .hooks = LC_HOOK_NEW_THREAD);
