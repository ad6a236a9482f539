/*
 * @summary await_termination starts its timeout afresh each time that it is woken.
 * @breaks pool.await-termination
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_finish(kit_worker *worker) {
    worker->pool->running--;
    pthread_cond_broadcast(&worker->pool->ended);
}

bool kit_await_termination(void *handle, int64_t timeout_ns) {
    kit_pool *pool = handle;
    pthread_mutex_lock(&pool->lock);
    for (int error = 0; !error && !kit_is_terminated(pool);) {
        const struct timespec deadline = kit_deadline(timeout_ns); /* the mistake */
        error = pthread_cond_timedwait(&pool->ended, &pool->lock, &deadline);
    }
    const bool terminated = kit_is_terminated(pool);
    pthread_mutex_unlock(&pool->lock);
    return terminated;
}

LC_POOL_ADAPTER(.name = "renews-timeout", KIT_BASICS, .shutdown = kit_shutdown,
                .await_termination = kit_await_termination);
