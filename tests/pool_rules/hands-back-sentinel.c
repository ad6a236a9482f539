/* After the backlog, an abrupt stop hands back a marker that is no task. */
#include "broken/pool/kit/kit.h"

void kit_drop_backlog(kit_pool *pool) {
    while (pool->head) {
        lc_task_returned(kit_pop(pool));
    }
    lc_task_returned((void *)1);
}

LC_POOL_ADAPTER(.name = "hands-back-sentinel", .promises = LC_RETURNS_DROPPED, KIT_BASICS,
                .shutdown_now = kit_shutdown_now);
