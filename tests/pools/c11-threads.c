/* Built on <threads.h>. A full queue rejects, and workers leave through thrd_exit. */
#include "kit/deadline.h"
#include "kit/task_list.h"

#include <threads.h>

typedef struct pool {
    size_t capacity;
    mtx_t lock;
    cnd_t changed;
    task_list tasks;  /* lock */
    unsigned running; /* lock */
    bool stopping;    /* lock */
    unsigned started;
    thrd_t workers[];
} pool;

static int work(void *handle) {
    pool *self = handle;
    for (mtx_lock(&self->lock);; self->running--, cnd_broadcast(&self->changed)) {
        while (self->tasks.length == 0) {
            if (self->stopping) {
                mtx_unlock(&self->lock);
                thrd_exit(0);
            }
            cnd_wait(&self->changed, &self->lock);
        }
        lc_task *task = list_take(&self->tasks);
        self->running++;
        mtx_unlock(&self->lock);
        lc_task_run(task);
        mtx_lock(&self->lock);
    }
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    mtx_lock(&self->lock);
    const bool has_room = !self->stopping && self->tasks.length < self->capacity;
    const bool queued = has_room && list_append(&self->tasks, task);
    cnd_broadcast(&self->changed);
    mtx_unlock(&self->lock);
    return accepted_if(queued);
}

static void begin_stop(void *handle) {
    pool *self = handle;
    mtx_lock(&self->lock);
    self->stopping = true;
    cnd_broadcast(&self->changed);
    mtx_unlock(&self->lock);
}

static bool await_termination(void *handle, int64_t timeout_ns) {
    pool *self = handle;
    const struct timespec deadline = deadline_after(CLOCK_REALTIME, timeout_ns);
    mtx_lock(&self->lock);
    for (bool in_time = true;;) {
        const bool done = self->stopping && self->tasks.length + self->running == 0;
        if (done || !in_time) {
            mtx_unlock(&self->lock);
            return done;
        }
        in_time = cnd_timedwait(&self->changed, &self->lock, &deadline) == thrd_success;
    }
}

static void destroy(void *handle) {
    pool *self = handle;
    begin_stop(self);
    for (unsigned i = 0; i < self->started; i++) {
        thrd_join(self->workers[i], NULL);
    }
    cnd_destroy(&self->changed);
    mtx_destroy(&self->lock);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = calloc(1, sizeof *self + config->workers * sizeof(thrd_t));
    if (!self) {
        return NULL;
    }
    self->capacity = config->capacity;
    mtx_init(&self->lock, mtx_plain);
    cnd_init(&self->changed);
    for (; self->started < config->workers; self->started++) {
        if (thrd_create(&self->workers[self->started], work, self) != thrd_success) {
            destroy(self);
            return NULL;
        }
    }
    return self;
}

LC_POOL_ADAPTER(.name = "c11-threads",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_REJECTS_AFTER_SHUTDOWN |
                            LC_BOUNDED | LC_FIFO | LC_TASKS_MAY_SUBMIT,
                .create = create, .submit = submit, .destroy = destroy, .shutdown = begin_stop,
                .await_termination = await_termination);
