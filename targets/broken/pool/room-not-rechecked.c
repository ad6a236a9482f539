/*
 * @summary A submitter that was woken for room takes it, though another may have been first.
 * @breaks pool.bounded-submit
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_await_room(kit_pool *pool) {
    if (kit_is_full(pool)) { /* the mistake */
        pthread_cond_wait(&pool->room, &pool->lock);
    }
    return true;
}

LC_POOL_ADAPTER(.name = "room-not-rechecked", .promises = LC_BOUNDED, KIT_BASICS);
