/*
 * @summary After a long spin a worker goes to sleep, without a last look under the lock.
 * @breaks pool.runs-accepted
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

enum { SPINS = 4000 };

typedef struct spinning_pool {
    kit_pool base;
    atomic_uint announced;
} spinning_pool;

kit_pool *kit_allocate(void) { return kit_zeroed(sizeof(spinning_pool)); }

void kit_announce(kit_pool *pool) {
    ((spinning_pool *)pool)->announced++;
    pthread_cond_signal(&pool->work);
}

static bool spin_for_news(spinning_pool *pool) {
    const unsigned seen = pool->announced;
    pthread_mutex_unlock(&pool->base.lock);
    bool has_news = false;
    for (unsigned spins = 0; spins < SPINS && !has_news; spins++) {
        has_news = pool->announced != seen;
    }
    pthread_mutex_lock(&pool->base.lock);
    return has_news;
}

bool kit_await_work(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    while (!pool->head && pool->state == KIT_RUNNING) {
        if (!spin_for_news((spinning_pool *)pool) && pool->state == KIT_RUNNING) { /* the mistake */
            pthread_cond_wait(&pool->work, &pool->lock);
        }
    }
    return pool->head != NULL;
}

LC_POOL_ADAPTER(.name = "parks-without-a-look", KIT_BASICS);
