/*
 * @summary Gives a slot of its fixed ring back before it has read the task in it.
 * @breaks pool.runs-accepted
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

enum { SLOTS = 32 };

typedef struct ring_pool {
    kit_pool base;
    _Atomic(lc_task *) slots[SLOTS];
    unsigned first; /* guarded by the pool's lock */
} ring_pool;

kit_pool *kit_allocate(void) { return kit_zeroed(sizeof(ring_pool)); }

lc_submit_result kit_submit(void *handle, lc_task *task) {
    ring_pool *ring = handle;
    pthread_mutex_lock(&ring->base.lock);
    const bool has_room = ring->base.queued < SLOTS;
    if (has_room) {
        ring->slots[(ring->first + ring->base.queued++) % SLOTS] = task;
        kit_announce(&ring->base);
    }
    pthread_mutex_unlock(&ring->base.lock);
    return has_room ? LC_ACCEPTED : LC_REJECTED;
}

bool kit_await_work(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    while (pool->queued == 0 && pool->state == KIT_RUNNING) {
        pthread_cond_wait(&pool->work, &pool->lock);
    }
    return pool->queued > 0;
}

bool kit_serve(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    ring_pool *ring = (ring_pool *)pool;
    const unsigned slot = ring->first++ % SLOTS;
    pool->queued--;
    pthread_mutex_unlock(&pool->lock);
    lc_task_run(ring->slots[slot]); /* the mistake */
    pthread_mutex_lock(&pool->lock);
    return true;
}

LC_POOL_ADAPTER(.name = "frees-slot-early", KIT_BASICS);
