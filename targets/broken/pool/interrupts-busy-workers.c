/*
 * @summary A graceful stop interrupts every worker, not just the idle ones.
 * @breaks pool.graceful-stop
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_wake_all(kit_pool *pool) {
    kit_interrupt_workers(pool); /* the mistake */
    pthread_cond_broadcast(&pool->work);
    pthread_cond_broadcast(&pool->room);
}

LC_POOL_ADAPTER(.name = "interrupts-busy-workers", KIT_BASICS, .shutdown = kit_shutdown,
                .interrupted = kit_interrupted);
