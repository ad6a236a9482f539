/* POSIX semaphores count tasks and free places. Submit blocks while the queue is full. */
#include "kit/crew.h"
#include "kit/shared_list.h"

#include <errno.h>
#include <limits.h>
#include <semaphore.h>

typedef struct pool {
    crew workers;
    shared_list queue;
    sem_t filled; /* one for each queued task, and one for each worker that is to leave */
    sem_t vacant;
} pool;

static void acquire(sem_t *semaphore) {
    while (sem_wait(semaphore) != 0 && errno == EINTR) {
    }
}

static void *work(void *handle) {
    pool *self = handle;
    for (;;) {
        acquire(&self->filled);
        lc_task *task = shared_take(&self->queue);
        if (!task) {
            return NULL;
        }
        sem_post(&self->vacant);
        lc_task_run(task);
    }
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    acquire(&self->vacant);
    const bool queued = shared_append(&self->queue, task);
    sem_post(queued ? &self->filled : &self->vacant);
    return accepted_if(queued);
}

static void destroy(void *handle) {
    pool *self = handle;
    for (unsigned i = 0; i < self->workers.size; i++) {
        sem_post(&self->filled);
    }
    crew_join(&self->workers);
    sem_destroy(&self->vacant);
    sem_destroy(&self->filled);
    shared_destroy(&self->queue);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = malloc(sizeof *self);
    if (!self) {
        return NULL;
    }
    shared_init(&self->queue);
    sem_init(&self->filled, 0, 0);
    sem_init(&self->vacant, 0,
             config->capacity < SEM_VALUE_MAX ? (unsigned)config->capacity : SEM_VALUE_MAX);
    return with_crew(self, &self->workers, config->workers, work, destroy);
}

LC_POOL_ADAPTER(.name = "semaphore",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_BOUNDED | LC_FIFO,
                .create = create, .submit = submit, .destroy = destroy);
