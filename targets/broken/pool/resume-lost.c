/*
 * @summary Resume changes the flag and signals outside the lock, so a worker can miss both.
 * @breaks pool.pause
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

typedef struct pausing_pool {
    kit_pool base;
    atomic_bool paused;
} pausing_pool;

kit_pool *kit_allocate(void) { return kit_zeroed(sizeof(pausing_pool)); }

bool kit_await_work(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    while (pool->state == KIT_RUNNING && (!pool->head || ((pausing_pool *)pool)->paused)) {
        pthread_cond_wait(&pool->work, &pool->lock);
    }
    return pool->head != NULL;
}

static void pause_pool(void *handle) { ((pausing_pool *)handle)->paused = true; }

static void resume_pool(void *handle) {
    pausing_pool *pool = handle;
    pool->paused = false; /* the mistake */
    pthread_cond_broadcast(&pool->base.work);
}

LC_POOL_ADAPTER(.name = "resume-lost", KIT_BASICS, .pause = pause_pool, .resume = resume_pool);
