/* Waits make no call at all: a ticket lock and counters, all spun on. */
#include "kit/crew.h"
#include "kit/task_list.h"

#include <stdatomic.h>

typedef struct pool {
    crew workers;
    atomic_uint next_ticket;
    atomic_uint now_serving;
    task_list tasks;       /* the ticket lock */
    atomic_uint unclaimed; /* queued tasks that no worker has laid claim to */
    atomic_uint unfinished;
    atomic_bool stopping;
} pool;

static void lock(pool *self) {
    const unsigned ticket = atomic_fetch_add_explicit(&self->next_ticket, 1, memory_order_relaxed);
    while (atomic_load_explicit(&self->now_serving, memory_order_acquire) != ticket) {
    }
}

static void unlock(pool *self) {
    atomic_fetch_add_explicit(&self->now_serving, 1, memory_order_release);
}

static void *work(void *handle) {
    pool *self = handle;
    while (!self->stopping) {
        unsigned seen = self->unclaimed;
        if (seen > 0 && atomic_compare_exchange_weak(&self->unclaimed, &seen, seen - 1)) {
            lock(self);
            lc_task *task = list_take(&self->tasks);
            unlock(self);
            lc_task_run(task);
            self->unfinished--;
        }
    }
    return NULL;
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    lock(self);
    const bool queued = list_append(&self->tasks, task);
    self->unfinished += queued; /* before the unlock, or another task's claim could take this one */
    unlock(self);
    if (queued) {
        self->unclaimed++;
    }
    return accepted_if(queued);
}

static void wait_idle(void *handle) {
    for (const pool *self = handle; self->unfinished > 0;) {
    }
}

static void destroy(void *handle) {
    pool *self = handle;
    self->stopping = true;
    crew_join(&self->workers);
    list_discard(&self->tasks);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = calloc(1, sizeof *self);
    return self ? with_crew(self, &self->workers, config->workers, work, destroy) : NULL;
}

LC_POOL_ADAPTER(.name = "pure-spinning",
                .promises = LC_DESTROY_JOINS | LC_FIFO | LC_TASKS_MAY_SUBMIT, .create = create,
                .submit = submit, .destroy = destroy, .wait_idle = wait_idle);
