/* No queue: submit waits until a worker is free and hands the task over. */
#include "kit/crew.h"
#include "kit/monitor.h"

#include <lastcall/pool.h>

typedef struct pool {
    crew workers;
    monitor guard;
    lc_task *offered; /* guard; set only while some worker is free to take it */
    unsigned vacant;  /* guard */
    bool stopping;    /* guard */
} pool;

static void *work(void *handle) {
    pool *self = handle;
    monitor_enter(&self->guard);
    for (;;) {
        self->vacant++;
        monitor_wake_all(&self->guard);
        while (!self->offered && !self->stopping) {
            monitor_wait(&self->guard);
        }
        self->vacant--;
        lc_task *task = self->offered;
        if (!task) {
            break;
        }
        self->offered = NULL;
        monitor_wake_all(&self->guard);
        monitor_run_unlocked(&self->guard, lc_task_run, task);
    }
    monitor_leave(&self->guard);
    return NULL;
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    monitor_enter(&self->guard);
    while (!self->stopping && (self->offered || self->vacant == 0)) {
        monitor_wait(&self->guard);
    }
    const lc_submit_result result = self->stopping ? LC_REJECTED : LC_ACCEPTED;
    if (result == LC_ACCEPTED) {
        self->offered = task;
        monitor_wake_all(&self->guard);
    }
    monitor_leave(&self->guard);
    return result;
}

static void begin_stop(void *handle) {
    monitor_raise(&((pool *)handle)->guard, &((pool *)handle)->stopping);
}

static void destroy(void *handle) {
    pool *self = handle;
    begin_stop(self);
    crew_join(&self->workers);
    monitor_destroy(&self->guard);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = calloc(1, sizeof *self);
    if (self) {
        monitor_init(&self->guard);
        self = with_crew(self, &self->workers, config->workers, work, destroy);
    }
    return self;
}

LC_POOL_ADAPTER(.name = "rendezvous",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_REJECTS_AFTER_SHUTDOWN |
                            LC_BOUNDED | LC_FIFO,
                .create = create, .submit = submit, .destroy = destroy, .shutdown = begin_stop);
