/* Every wait is a loop around sched_yield, for the lock and for room in the bounded queue too. */
#include "kit/crew.h"
#include "kit/task_list.h"

#include <sched.h>
#include <stdatomic.h>

typedef struct pool {
    crew workers;
    size_t capacity;
    pthread_mutex_t lock;
    task_list tasks; /* lock */
    atomic_uint unfinished;
    atomic_bool stopping;
} pool;

static void lock(pool *self) {
    while (pthread_mutex_trylock(&self->lock) != 0) {
        sched_yield();
    }
}

static void *work(void *handle) {
    pool *self = handle;
    while (!self->stopping) {
        lock(self);
        lc_task *task = list_take(&self->tasks);
        pthread_mutex_unlock(&self->lock);
        if (task) {
            lc_task_run(task);
            self->unfinished--;
        } else {
            sched_yield();
        }
    }
    return NULL;
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    for (lock(self); self->tasks.length >= self->capacity; lock(self)) {
        pthread_mutex_unlock(&self->lock);
        sched_yield();
    }
    const bool queued = list_append(&self->tasks, task);
    self->unfinished += queued;
    pthread_mutex_unlock(&self->lock);
    return accepted_if(queued);
}

static void wait_idle(void *handle) {
    for (const pool *self = handle; self->unfinished > 0;) {
        sched_yield();
    }
}

static void destroy(void *handle) {
    pool *self = handle;
    wait_idle(self);
    self->stopping = true;
    crew_join(&self->workers);
    pthread_mutex_destroy(&self->lock);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = malloc(sizeof *self);
    if (!self) {
        return NULL;
    }
    *self = (pool){.capacity = config->capacity, .lock = PTHREAD_MUTEX_INITIALIZER};
    return with_crew(self, &self->workers, config->workers, work, destroy);
}

LC_POOL_ADAPTER(.name = "yield-spinning",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_BOUNDED | LC_FIFO,
                .create = create, .submit = submit, .destroy = destroy, .wait_idle = wait_idle);
