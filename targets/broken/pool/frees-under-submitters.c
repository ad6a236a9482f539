/*
 * @summary Destroy waits for the blocked submitters to wake, but not for them to leave.
 * @breaks pool.stop-frees-submitters
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

#include <sched.h>

static atomic_int blocked;

bool kit_await_room(kit_pool *pool) {
    blocked++;
    while (pool->state == KIT_RUNNING && kit_is_full(pool)) {
        pthread_cond_wait(&pool->room, &pool->lock);
    }
    blocked--; /* the mistake: submit goes on to use the pool */
    return pool->state == KIT_RUNNING;
}

static void destroy(void *pool) {
    kit_shutdown(pool);
    kit_join_workers(pool);
    while (blocked > 0) {
        sched_yield();
    }
    kit_free(pool);
}

LC_POOL_ADAPTER(.name = "frees-under-submitters", .promises = LC_DESTROY_FREES_SUBMITTERS,
                .limits = LC_ONE_PER_PROCESS, .create = kit_create, .submit = kit_submit,
                .destroy = destroy);
