/*
 * @summary Promises to hand back the tasks that an abrupt stop drops, and just frees them.
 * @breaks pool.abrupt-stop
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_drop_backlog(kit_pool *pool) {
    while (pool->head) {
        kit_pop(pool); /* the mistake */
    }
}

LC_POOL_ADAPTER(.name = "drops-backlog", .promises = LC_RETURNS_DROPPED, KIT_BASICS,
                .shutdown_now = kit_shutdown_now);
