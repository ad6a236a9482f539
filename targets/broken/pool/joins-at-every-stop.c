/*
 * @summary Each call of shutdown joins the workers, also a second call or one from a worker.
 * @breaks pool.state-advances
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

static void shutdown_and_join(void *handle) {
    kit_shutdown(handle);
    kit_join_workers(handle); /* the mistake */
}

void kit_destroy(void *handle) {
    kit_pool *pool = handle;
    pthread_mutex_lock(&pool->lock);
    const bool running = pool->state == KIT_RUNNING;
    pthread_mutex_unlock(&pool->lock);
    if (running) {
        shutdown_and_join(pool);
    }
    kit_free(pool);
}

LC_POOL_ADAPTER(.name = "joins-at-every-stop", KIT_BASICS, .shutdown = shutdown_and_join);
