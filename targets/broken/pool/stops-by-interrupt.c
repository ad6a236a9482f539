/*
 * @summary Workers learn of an abrupt stop only from their interrupt, which a task can swallow.
 * @breaks pool.abrupt-stop
 * @fault swallowed-interrupt
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_await_work(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    /* The mistake: KIT_STOPPING is no reason to leave. */
    while (!pool->head && pool->state != KIT_DRAINING && !worker->interrupted) {
        pthread_cond_wait(&pool->work, &pool->lock);
    }
    return pool->head != NULL;
}

LC_POOL_ADAPTER(.name = "stops-by-interrupt", KIT_BASICS, .shutdown_now = kit_shutdown_now,
                .interrupted = kit_interrupted, .clear_interrupt = kit_clear_interrupt);
