/*
 * @summary wait_idle polls a relaxed count, which orders none of what the tasks wrote.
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
    worker->pool->running--;
    ((counting_pool *)worker->pool)->unfinished--;
}

void kit_wait_idle(void *handle) {
    counting_pool *pool = handle;
    while (atomic_load_explicit(&pool->unfinished, memory_order_relaxed) > 0) { /* the mistake */
        sched_yield();
    }
}

LC_POOL_ADAPTER(.name = "relaxed-idle-count", KIT_BASICS, .wait_idle = kit_wait_idle);
