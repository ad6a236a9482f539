/* Making, stopping and freeing the pool. */
#include "broken/pool/kit/kit.h"

KIT_STEP kit_pool *kit_allocate(void) { return calloc(1, sizeof(kit_pool)); }

static void init_condition(pthread_cond_t *condition) {
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

struct timespec kit_deadline(int64_t timeout_ns) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    const int64_t nanoseconds = now.tv_nsec + timeout_ns;
    return (struct timespec){now.tv_sec + nanoseconds / KIT_SECOND, nanoseconds % KIT_SECOND};
}

KIT_STEP void *kit_create(const lc_pool_config *config) {
    kit_pool *pool = kit_allocate();
    if (!pool) {
        return NULL;
    }
    pool->config = *config;
    pool->wanted = config->workers;
    pthread_mutex_init(&pool->lock, NULL);
    init_condition(&pool->work);
    init_condition(&pool->room);
    init_condition(&pool->idle);
    init_condition(&pool->ended);
    pthread_mutex_lock(&pool->lock);
    const bool started = kit_start_workers(pool);
    pthread_mutex_unlock(&pool->lock);
    if (!started) {
        kit_destroy(pool);
        return NULL;
    }
    return pool;
}

KIT_STEP void kit_wake_all(kit_pool *pool) {
    pthread_cond_broadcast(&pool->work);
    pthread_cond_broadcast(&pool->room);
    pthread_cond_broadcast(&pool->ended);
}

KIT_STEP void kit_shutdown(void *handle) {
    kit_pool *pool = handle;
    pthread_mutex_lock(&pool->lock);
    if (pool->state == KIT_RUNNING) {
        pool->state = KIT_DRAINING;
        kit_wake_all(pool);
    }
    pthread_mutex_unlock(&pool->lock);
}

KIT_STEP void kit_shutdown_now(void *handle) {
    kit_pool *pool = handle;
    pthread_mutex_lock(&pool->lock);
    if (pool->state != KIT_STOPPING) {
        pool->state = KIT_STOPPING;
        kit_drop_backlog(pool);
        kit_interrupt_workers(pool);
        kit_wake_all(pool);
        if (pool->running == 0) {
            pthread_cond_broadcast(&pool->idle);
        }
    }
    pthread_mutex_unlock(&pool->lock);
}

KIT_STEP bool kit_is_terminated(const kit_pool *pool) {
    return pool->state != KIT_RUNNING && pool->live == 0;
}

KIT_STEP bool kit_await_termination(void *handle, int64_t timeout_ns) {
    kit_pool *pool = handle;
    const struct timespec deadline = kit_deadline(timeout_ns);
    pthread_mutex_lock(&pool->lock);
    while (!kit_is_terminated(pool) &&
           pthread_cond_timedwait(&pool->ended, &pool->lock, &deadline) == 0) {
    }
    const bool terminated = kit_is_terminated(pool);
    pthread_mutex_unlock(&pool->lock);
    return terminated;
}

KIT_STEP void kit_join_workers(kit_pool *pool) {
    for (const kit_worker *worker = pool->workers; worker; worker = worker->next) {
        pthread_join(worker->thread, NULL);
    }
}

KIT_STEP void kit_free(kit_pool *pool) {
    while (pool->workers) {
        kit_worker *worker = pool->workers;
        pool->workers = worker->next;
        free(worker);
    }
    pthread_cond_destroy(&pool->ended);
    pthread_cond_destroy(&pool->idle);
    pthread_cond_destroy(&pool->room);
    pthread_cond_destroy(&pool->work);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

KIT_STEP void kit_destroy(void *handle) {
    kit_shutdown(handle);
    kit_join_workers(handle);
    kit_free(handle);
}
