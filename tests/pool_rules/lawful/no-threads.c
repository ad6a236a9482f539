/* Has no workers: tasks run on whoever waits for them, or destroys the pool. */
#include "broken/pool/kit/kit.h"

bool kit_start_workers(kit_pool *pool) {
    (void)pool;
    return true;
}

bool kit_is_full(const kit_pool *pool) {
    (void)pool;
    return false;
}

void kit_wait_idle(void *handle) {
    kit_pool *pool = handle;
    kit_worker helper = {.pool = pool};
    pthread_mutex_lock(&pool->lock);
    while (pool->head || pool->running > 0) {
        if (pool->head) {
            kit_serve(&helper);
        } else {
            pthread_cond_wait(&pool->idle, &pool->lock);
        }
    }
    pthread_mutex_unlock(&pool->lock);
}

void kit_join_workers(kit_pool *pool) { kit_wait_idle(pool); }

LC_POOL_ADAPTER(.name = "no-threads", .promises = LC_DESTROY_DRAINS | LC_TASKS_MAY_SUBMIT,
                .limits = LC_NEEDS_WAITER, KIT_BASICS, .wait_idle = kit_wait_idle);
