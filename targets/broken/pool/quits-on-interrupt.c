/*
 * @summary A worker takes any interrupt for a stop, without asking the state of the pool.
 * @breaks pool.ignores-stray-interrupt
 * @fault stray-interrupt
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_await_work(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    while (!pool->head && pool->state == KIT_RUNNING && !worker->interrupted) {
        pthread_cond_wait(&pool->work, &pool->lock);
    }
    return pool->head && !worker->interrupted; /* the mistake */
}

LC_POOL_ADAPTER(.name = "quits-on-interrupt", KIT_BASICS, KIT_INTERRUPTS);
