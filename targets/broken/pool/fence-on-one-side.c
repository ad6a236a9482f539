/*
 * @summary wait_idle has an acquire fence, but workers count their tasks off with no release.
 * @breaks pool.publishes
 * @lane tsan
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

#include <sched.h>

typedef struct counting_pool {
    kit_pool base;
    atomic_uint unfinished;
} counting_pool;

kit_pool *kit_allocate(void) { return kit_zeroed(sizeof(counting_pool)); }

void kit_announce(kit_pool *pool) {
    ((counting_pool *)pool)->unfinished++;
    pthread_cond_signal(&pool->work);
}

void kit_finish(kit_worker *worker) {
    counting_pool *pool = (counting_pool *)worker->pool;
    pool->base.running--;
    atomic_fetch_sub_explicit(&pool->unfinished, 1, memory_order_relaxed); /* the mistake */
}

void kit_wait_idle(void *handle) {
    counting_pool *pool = handle;
    while (atomic_load_explicit(&pool->unfinished, memory_order_relaxed) > 0) {
        sched_yield();
    }
    atomic_thread_fence(memory_order_acquire);
}

LC_POOL_ADAPTER(.name = "fence-on-one-side", KIT_BASICS, .wait_idle = kit_wait_idle);
