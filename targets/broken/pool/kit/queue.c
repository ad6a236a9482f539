/* The way of a task into the queue and out of it. */
#include "broken/pool/kit/kit.h"

KIT_STEP kit_job *kit_new_job(lc_task *task) {
    kit_job *job = malloc(sizeof *job);
    if (job) {
        *job = (kit_job){.task = task};
    }
    return job;
}

KIT_STEP void kit_push(kit_pool *pool, kit_job *job) {
    *(pool->head ? &pool->tail->next : &pool->head) = job;
    pool->tail = job;
    pool->queued++;
}

KIT_STEP lc_task *kit_pop(kit_pool *pool) {
    kit_job *job = pool->head;
    lc_task *task = job->task;
    pool->head = job->next;
    pool->queued--;
    free(job);
    pthread_cond_signal(&pool->room);
    return task;
}

KIT_STEP bool kit_is_full(const kit_pool *pool) { return pool->queued >= pool->config.capacity; }

KIT_STEP bool kit_await_room(kit_pool *pool) {
    while (pool->state == KIT_RUNNING && kit_is_full(pool)) {
        pthread_cond_wait(&pool->room, &pool->lock);
    }
    return pool->state == KIT_RUNNING;
}

KIT_STEP void kit_announce(kit_pool *pool) { pthread_cond_signal(&pool->work); }

KIT_STEP lc_submit_result kit_submit(void *handle, lc_task *task) {
    kit_pool *pool = handle;
    kit_job *job = kit_new_job(task);
    if (!job) {
        return LC_REJECTED;
    }
    pthread_mutex_lock(&pool->lock);
    const bool accepted = kit_await_room(pool);
    if (accepted) {
        kit_push(pool, job);
        kit_announce(pool);
    } else {
        free(job);
    }
    pthread_mutex_unlock(&pool->lock);
    return accepted ? LC_ACCEPTED : LC_REJECTED;
}

KIT_STEP void kit_drop_backlog(kit_pool *pool) {
    while (pool->head) {
        lc_task_returned(kit_pop(pool));
    }
}

KIT_STEP void kit_wait_idle(void *handle) {
    kit_pool *pool = handle;
    pthread_mutex_lock(&pool->lock);
    while (pool->queued > 0 || pool->running > 0) {
        pthread_cond_wait(&pool->idle, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
}
