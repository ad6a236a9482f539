/*
 * @summary A woken worker takes a task without looking again, though another may have been first.
 * @breaks process.no-crash
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_await_work(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    if (!pool->head && pool->state == KIT_RUNNING) { /* the mistake */
        pthread_cond_wait(&pool->work, &pool->lock);
    }
    return pool->head || pool->state == KIT_RUNNING;
}

LC_POOL_ADAPTER(.name = "pops-empty-queue", KIT_BASICS);
