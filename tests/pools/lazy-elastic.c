/* Detached workers start on demand, retire after a second of idleness, and can be resized. */
#include "kit/crew.h"
#include "kit/monitor.h"
#include "kit/task_list.h"

typedef struct pool {
    monitor guard;
    task_list tasks;  /* guard, like all below */
    unsigned most;    /* workers allowed */
    unsigned alive;   /* workers started and not retired */
    unsigned running; /* workers inside a task */
    bool stopping;
} pool;

/* NULL tells the worker to retire. */
static lc_task *await_task(pool *self) {
    const struct timespec deadline = deadline_after(CLOCK_MONOTONIC, NS_PER_SECOND);
    while (self->alive <= self->most && self->tasks.length == 0 && !self->stopping &&
           monitor_wait_until(&self->guard, &deadline)) {
    }
    return self->alive <= self->most ? list_take(&self->tasks) : NULL;
}

static void *work(void *handle) {
    pool *self = handle;
    monitor_enter(&self->guard);
    for (lc_task *task = await_task(self); task; task = await_task(self)) {
        self->running++;
        monitor_run_unlocked(&self->guard, lc_task_run, task);
        self->running--;
        monitor_wake_all(&self->guard);
    }
    self->alive--;
    monitor_wake_all(&self->guard);
    monitor_leave(&self->guard);
    return NULL;
}

static void hire_for(pool *self, size_t waiting) {
    while (self->alive < self->most && self->alive - self->running < waiting &&
           start_detached(work, self)) {
        self->alive++;
    }
    monitor_wake_all(&self->guard);
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    bool queued = false;
    monitor_enter(&self->guard);
    if (!self->stopping) {
        hire_for(self, self->tasks.length + 1);
        queued = self->alive > 0 && list_append(&self->tasks, task);
    }
    monitor_leave(&self->guard);
    return accepted_if(queued);
}

static bool resize(void *handle, unsigned workers) {
    pool *self = handle;
    monitor_enter(&self->guard);
    const bool allowed = workers > 0 && !self->stopping;
    if (allowed) {
        self->most = workers;
        hire_for(self, self->tasks.length);
    }
    monitor_leave(&self->guard);
    return allowed;
}

static void wait_idle(void *handle) {
    pool *self = handle;
    monitor_enter(&self->guard);
    while (self->tasks.length + self->running > 0) {
        monitor_wait(&self->guard);
    }
    monitor_leave(&self->guard);
}

static void begin_stop(void *handle) {
    pool *self = handle;
    monitor_raise(&self->guard, &self->stopping);
}

static bool await_termination(void *handle, int64_t timeout_ns) {
    pool *self = handle;
    const struct timespec deadline = deadline_after(CLOCK_MONOTONIC, timeout_ns);
    monitor_enter(&self->guard);
    while ((!self->stopping || self->alive > 0) && monitor_wait_until(&self->guard, &deadline)) {
    }
    const bool done = self->stopping && self->alive == 0;
    monitor_leave(&self->guard);
    return done;
}

static void destroy(void *handle) {
    pool *self = handle;
    begin_stop(self);
    while (!await_termination(self, 60 * NS_PER_SECOND)) {
    }
    monitor_destroy(&self->guard);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = malloc(sizeof *self);
    if (self) {
        *self = (pool){.most = config->workers};
        monitor_init(&self->guard);
    }
    return self;
}

LC_POOL_ADAPTER(.name = "lazy-elastic",
                .promises = LC_DESTROY_DRAINS | LC_REJECTS_AFTER_SHUTDOWN | LC_FIFO |
                            LC_TASKS_MAY_SUBMIT,
                .create = create, .submit = submit, .destroy = destroy, .wait_idle = wait_idle,
                .shutdown = begin_stop, .await_termination = await_termination, .resize = resize);
