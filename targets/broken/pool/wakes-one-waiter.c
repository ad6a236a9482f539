/*
 * @summary Signals when it runs out of work, so a second caller of wait_idle sleeps on.
 * @breaks pool.wait-idle
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_finish(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    if (--pool->running == 0 && pool->queued == 0) {
        pthread_cond_signal(&pool->idle); /* the mistake */
    }
}

LC_POOL_ADAPTER(.name = "wakes-one-waiter", KIT_BASICS, .wait_idle = kit_wait_idle);
