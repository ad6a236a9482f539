/* Nobody is ever woken: each wait sleeps and looks again. The workers are detached. */
#include "kit/crew.h"
#include "kit/deadline.h"
#include "kit/task_list.h"

#include <stdatomic.h>
#include <unistd.h>

enum { POLL_US = 1000 };

typedef struct pool {
    pthread_mutex_t lock;
    task_list tasks; /* lock */
    bool stopping;   /* lock */
    atomic_uint unfinished;
    atomic_uint alive;
} pool;

static void *work(void *handle) {
    pool *self = handle;
    for (bool stopping = false; !stopping;) {
        pthread_mutex_lock(&self->lock);
        lc_task *task = list_take(&self->tasks);
        stopping = !task && self->stopping;
        pthread_mutex_unlock(&self->lock);
        if (task) {
            lc_task_run(task);
            self->unfinished--;
        } else if (!stopping) {
            usleep(POLL_US);
        }
    }
    self->alive--; /* the last touch: the pool may be freed at once */
    return NULL;
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    pthread_mutex_lock(&self->lock);
    const bool queued = !self->stopping && list_append(&self->tasks, task);
    self->unfinished += queued;
    pthread_mutex_unlock(&self->lock);
    return accepted_if(queued);
}

static void wait_idle(void *handle) {
    for (const pool *self = handle; self->unfinished > 0;) {
        nanosleep(&(struct timespec){.tv_nsec = 2 * NS_PER_MS}, NULL);
    }
}

static void begin_stop(void *handle) {
    pool *self = handle;
    pthread_mutex_lock(&self->lock);
    self->stopping = true;
    pthread_mutex_unlock(&self->lock);
}

static bool await_termination(void *handle, int64_t timeout_ns) {
    const pool *self = handle;
    const struct timespec deadline = deadline_after(CLOCK_MONOTONIC, timeout_ns);
    while (self->alive > 0 && !deadline_passed(CLOCK_MONOTONIC, &deadline)) {
        usleep(POLL_US);
    }
    return self->alive == 0;
}

static void destroy(void *handle) {
    pool *self = handle;
    begin_stop(self);
    while (self->alive > 0) {
        usleep(POLL_US);
    }
    pthread_mutex_destroy(&self->lock);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = calloc(1, sizeof *self);
    if (!self) {
        return NULL;
    }
    pthread_mutex_init(&self->lock, NULL);
    for (; self->alive < config->workers; self->alive++) {
        if (!start_detached(work, self)) {
            destroy(self);
            return NULL;
        }
    }
    return self;
}

LC_POOL_ADAPTER(.name = "sleep-polling",
                .promises = LC_DESTROY_DRAINS | LC_REJECTS_AFTER_SHUTDOWN | LC_FIFO |
                            LC_TASKS_MAY_SUBMIT,
                .create = create, .submit = submit, .destroy = destroy, .wait_idle = wait_idle,
                .shutdown = begin_stop, .await_termination = await_termination);
