/* A task that cannot be queued, for want of room or of memory, runs on the submitter's thread. */
#include "kit/crew.h"
#include "kit/monitor.h"
#include "kit/task_list.h"

typedef struct pool {
    crew workers;
    size_t capacity;
    monitor guard;
    task_list tasks;  /* guard */
    unsigned running; /* guard */
    bool stopping;    /* guard */
} pool;

static void run_counted(pool *self, lc_task *task) {
    self->running++;
    monitor_run_unlocked(&self->guard, lc_task_run, task);
    self->running--;
    monitor_wake_all(&self->guard);
}

static void *work(void *handle) {
    pool *self = handle;
    monitor_enter(&self->guard);
    for (;;) {
        if (self->tasks.length > 0) {
            run_counted(self, list_take(&self->tasks));
        } else if (self->stopping) {
            monitor_leave(&self->guard);
            return NULL;
        } else {
            monitor_wait(&self->guard);
        }
    }
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    monitor_enter(&self->guard);
    const bool open = !self->stopping;
    if (open && self->tasks.length < self->capacity && list_append(&self->tasks, task)) {
        monitor_wake_all(&self->guard);
    } else if (open) {
        run_counted(self, task);
    }
    monitor_leave(&self->guard);
    return accepted_if(open);
}

static void wait_idle(void *handle) {
    pool *self = handle;
    for (monitor_enter(&self->guard); self->running > 0 || self->tasks.length > 0;) {
        monitor_wait(&self->guard);
    }
    monitor_leave(&self->guard);
}

static void begin_stop(void *handle) {
    pool *self = handle;
    monitor_raise(&self->guard, &self->stopping);
}

static void destroy(void *handle) {
    pool *self = handle;
    begin_stop(self);
    crew_join(&self->workers);
    monitor_destroy(&self->guard);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = malloc(sizeof *self);
    if (!self) {
        return NULL;
    }
    *self = (pool){.capacity = config->capacity};
    monitor_init(&self->guard);
    return with_crew(self, &self->workers, config->workers, work, destroy);
}

LC_POOL_ADAPTER(.name = "caller-runs",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_REJECTS_AFTER_SHUTDOWN |
                            LC_BOUNDED | LC_TASKS_MAY_SUBMIT,
                .create = create, .submit = submit, .destroy = destroy, .wait_idle = wait_idle,
                .shutdown = begin_stop);
