/* The textbook pool: condition variables, eager joined workers, an unbounded queue, a drain. */
#include "kit/crew.h"
#include "kit/deadline.h"
#include "kit/task_list.h"

#include <errno.h>

typedef struct pool {
    crew workers;
    pthread_mutex_t lock;
    pthread_cond_t has_work;
    pthread_cond_t went_idle;
    task_list tasks;   /* lock */
    size_t unfinished; /* lock */
    bool stopping;     /* lock */
} pool;

static void *work(void *handle) {
    pool *self = handle;
    pthread_mutex_lock(&self->lock);
    while (self->tasks.length > 0 || !self->stopping) {
        lc_task *task = list_take(&self->tasks);
        if (!task) {
            pthread_cond_wait(&self->has_work, &self->lock);
            continue;
        }
        pthread_mutex_unlock(&self->lock);
        lc_task_run(task);
        pthread_mutex_lock(&self->lock);
        if (--self->unfinished == 0) {
            pthread_cond_broadcast(&self->went_idle);
        }
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    pthread_mutex_lock(&self->lock);
    const bool queued = !self->stopping && list_append(&self->tasks, task);
    self->unfinished += queued;
    pthread_mutex_unlock(&self->lock);
    pthread_cond_signal(&self->has_work);
    return accepted_if(queued);
}

static void wait_idle(void *handle) {
    pool *self = handle;
    pthread_mutex_lock(&self->lock);
    while (self->unfinished > 0) {
        pthread_cond_wait(&self->went_idle, &self->lock);
    }
    pthread_mutex_unlock(&self->lock);
}

static void begin_stop(void *handle) {
    pool *self = handle;
    pthread_mutex_lock(&self->lock);
    self->stopping = true;
    pthread_cond_broadcast(&self->has_work);
    pthread_cond_broadcast(&self->went_idle);
    pthread_mutex_unlock(&self->lock);
}

static bool terminated(const pool *self) { return self->stopping && self->unfinished == 0; }

/* Timed by the wall clock, which is what a condition variable uses unless told otherwise. */
static bool await_termination(void *handle, int64_t timeout_ns) {
    pool *self = handle;
    const struct timespec deadline = deadline_after(CLOCK_REALTIME, timeout_ns);
    pthread_mutex_lock(&self->lock);
    while (!terminated(self) &&
           pthread_cond_timedwait(&self->went_idle, &self->lock, &deadline) != ETIMEDOUT) {
    }
    const bool done = terminated(self);
    pthread_mutex_unlock(&self->lock);
    return done;
}

static void destroy(void *handle) {
    pool *self = handle;
    begin_stop(self);
    crew_join(&self->workers);
    pthread_cond_destroy(&self->went_idle);
    pthread_cond_destroy(&self->has_work);
    pthread_mutex_destroy(&self->lock);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = malloc(sizeof *self);
    if (!self) {
        return NULL;
    }
    *self = (pool){.lock = PTHREAD_MUTEX_INITIALIZER,
                   .has_work = PTHREAD_COND_INITIALIZER,
                   .went_idle = PTHREAD_COND_INITIALIZER};
    return with_crew(self, &self->workers, config->workers, work, destroy);
}

LC_POOL_ADAPTER(.name = "condvar",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_REJECTS_AFTER_SHUTDOWN |
                            LC_FIFO | LC_TASKS_MAY_SUBMIT,
                .create = create, .submit = submit, .destroy = destroy, .wait_idle = wait_idle,
                .shutdown = begin_stop, .await_termination = await_termination);
