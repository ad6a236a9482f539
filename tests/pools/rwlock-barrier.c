/*
 * Submitters share a read-write lock that a shutdown takes alone. The workers start together at a
 * barrier. When some cannot start, the pool makes do with the rest.
 */
#include "kit/crew.h"
#include "kit/shared_list.h"

#include <semaphore.h>

typedef struct pool {
    crew workers;
    shared_list queue;
    sem_t wakeups; /* one for each queued task, and after a shutdown one that is passed on */
    pthread_barrier_t all_here;
    pthread_rwlock_t entrance;
    bool closed; /* entrance */
} pool;

static void *work(void *handle) {
    pool *self = handle;
    pthread_rwlock_rdlock(&self->entrance); /* held by create until the barrier exists */
    pthread_rwlock_unlock(&self->entrance);
    pthread_barrier_wait(&self->all_here);
    for (;;) {
        if (sem_wait(&self->wakeups) != 0) {
            continue;
        }
        lc_task *task = shared_take(&self->queue);
        if (!task) {
            sem_post(&self->wakeups);
            return NULL;
        }
        lc_task_run(task);
    }
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    pthread_rwlock_rdlock(&self->entrance);
    const bool queued = !self->closed && shared_append(&self->queue, task);
    if (queued) {
        sem_post(&self->wakeups);
    }
    pthread_rwlock_unlock(&self->entrance);
    return accepted_if(queued);
}

static void begin_stop(void *handle) {
    pool *self = handle;
    pthread_rwlock_wrlock(&self->entrance);
    self->closed = true;
    pthread_rwlock_unlock(&self->entrance);
    sem_post(&self->wakeups);
}

static void destroy(void *handle) {
    pool *self = handle;
    begin_stop(self);
    crew_join(&self->workers);
    pthread_barrier_destroy(&self->all_here);
    pthread_rwlock_destroy(&self->entrance);
    sem_destroy(&self->wakeups);
    shared_destroy(&self->queue);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = calloc(1, sizeof *self);
    if (!self) {
        return NULL;
    }
    shared_init(&self->queue);
    sem_init(&self->wakeups, 0, 0);
    pthread_rwlock_init(&self->entrance, NULL);
    pthread_rwlock_wrlock(&self->entrance);
    crew_start(&self->workers, config->workers, work, self);
    pthread_barrier_init(&self->all_here, NULL, self->workers.size + 1);
    pthread_rwlock_unlock(&self->entrance);
    pthread_barrier_wait(&self->all_here);
    if (self->workers.size == 0) {
        destroy(self);
        return NULL;
    }
    return self;
}

LC_POOL_ADAPTER(.name = "rwlock-barrier",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_REJECTS_AFTER_SHUTDOWN |
                            LC_FIFO | LC_TASKS_MAY_SUBMIT,
                .create = create, .submit = submit, .destroy = destroy, .shutdown = begin_stop);
