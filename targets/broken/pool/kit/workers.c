/* The life of a worker, and its interrupt status. */
#include "broken/pool/kit/kit.h"

static _Thread_local kit_worker *this_worker;
static _Thread_local atomic_bool outsider_interrupted;

KIT_STEP bool kit_await_work(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    while (!pool->head && pool->state == KIT_RUNNING && pool->live <= pool->wanted) {
        pthread_cond_wait(&pool->work, &pool->lock);
    }
    return pool->head && pool->live <= pool->wanted;
}

KIT_STEP void kit_take(kit_worker *worker) {
    worker->task = kit_pop(worker->pool);
    worker->pool->running++;
    worker->interrupted = false;
}

KIT_STEP void kit_run(kit_worker *worker) { lc_task_run(worker->task); }

KIT_STEP void kit_finish(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    worker->task = NULL;
    if (--pool->running == 0 && pool->queued == 0) {
        pthread_cond_broadcast(&pool->idle);
    }
}

KIT_STEP bool kit_serve(kit_worker *worker) {
    kit_take(worker);
    pthread_mutex_unlock(&worker->pool->lock);
    kit_run(worker);
    pthread_mutex_lock(&worker->pool->lock);
    kit_finish(worker);
    return true;
}

KIT_STEP void kit_leave(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    if (--pool->live == 0) {
        pthread_cond_broadcast(&pool->ended);
    }
    if (pool->head) {
        pthread_cond_signal(&pool->work); /* it may have taken the signal for that task */
    }
}

static void *work(void *argument) {
    kit_worker *worker = argument;
    kit_pool *pool = worker->pool;
    this_worker = worker;
    pthread_mutex_lock(&pool->lock);
    while (kit_await_work(worker) && kit_serve(worker)) {
    }
    kit_leave(worker);
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

KIT_STEP bool kit_start_worker(kit_pool *pool) {
    kit_worker *worker = calloc(1, sizeof *worker);
    if (!worker) {
        return false;
    }
    worker->pool = pool;
    if (pthread_create(&worker->thread, NULL, work, worker) != 0) {
        free(worker);
        return false;
    }
    worker->next = pool->workers;
    pool->workers = worker;
    pool->live++;
    return true;
}

KIT_STEP bool kit_start_workers(kit_pool *pool) {
    while (pool->live < pool->wanted) {
        if (!kit_start_worker(pool)) {
            return false;
        }
    }
    return true;
}

KIT_STEP bool kit_resize(void *handle, unsigned workers) {
    kit_pool *pool = handle;
    pthread_mutex_lock(&pool->lock);
    pool->wanted = workers;
    const bool resized = pool->state == KIT_RUNNING && kit_start_workers(pool);
    pthread_cond_broadcast(&pool->work);
    pthread_mutex_unlock(&pool->lock);
    return resized;
}

KIT_STEP void kit_interrupt_workers(kit_pool *pool) {
    for (kit_worker *worker = pool->workers; worker; worker = worker->next) {
        worker->interrupted = true;
    }
}

void *kit_current_thread(void) {
    return this_worker ? &this_worker->interrupted : &outsider_interrupted;
}

bool kit_interrupted(void) { return *(atomic_bool *)kit_current_thread(); }

void kit_clear_interrupt(void) { *(atomic_bool *)kit_current_thread() = false; }

void kit_interrupt(void *thread) { *(atomic_bool *)thread = true; }
