/*
 * @summary Idle workers look at the queue every 50 ms instead of waiting for a signal.
 * @breaks pool.rests-when-idle
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_await_work(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    while (!pool->head && pool->state == KIT_RUNNING) {
        pthread_mutex_unlock(&pool->lock);
        nanosleep(&(struct timespec){.tv_nsec = KIT_SECOND / 20}, NULL); /* the mistake */
        pthread_mutex_lock(&pool->lock);
    }
    return pool->head != NULL;
}

LC_POOL_ADAPTER(.name = "busy-wait", KIT_BASICS);
