/*
 * Each worker has a queue, found through a thread-specific key, and steals when it is empty.
 * A thread that waits for the pool to go idle runs tasks meanwhile.
 */
#include "kit/crew.h"
#include "kit/monitor.h"
#include "kit/shared_list.h"

#include <stdatomic.h>

typedef struct pool {
    crew workers;
    pthread_key_t own_queue;
    atomic_uint next_home;
    atomic_uint next_victim;
    monitor guard;
    size_t unclaimed;  /* guard */
    size_t unfinished; /* guard */
    bool stopping;     /* guard */
    unsigned queue_count;
    shared_list queues[];
} pool;

static shared_list *any_queue(pool *self) {
    return &self->queues[self->next_victim++ % self->queue_count];
}

/* The caller has claimed a task, so one of the queues holds one for it. */
static void find_and_run(void *handle) {
    pool *self = handle;
    shared_list *own = pthread_getspecific(self->own_queue);
    lc_task *task = own ? shared_take(own) : NULL;
    for (unsigned victim = self->next_victim++; !task; victim++) {
        task = shared_take(&self->queues[victim % self->queue_count]);
    }
    lc_task_run(task);
}

static void run_tasks(pool *self, bool until_stopped) {
    monitor_enter(&self->guard);
    while (self->unfinished > 0 || (until_stopped && !self->stopping)) {
        if (self->unclaimed == 0) {
            monitor_wait(&self->guard);
            continue;
        }
        self->unclaimed--;
        monitor_run_unlocked(&self->guard, find_and_run, self);
        if (--self->unfinished == 0) {
            monitor_wake_all(&self->guard);
        }
    }
    monitor_leave(&self->guard);
}

static void *work(void *handle) {
    pool *self = handle;
    /* If this fails, the worker has no queue of its own and lives by stealing. */
    pthread_setspecific(self->own_queue, &self->queues[self->next_home++]);
    run_tasks(self, true);
    return NULL;
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    shared_list *own = pthread_getspecific(self->own_queue);
    monitor_enter(&self->guard);
    const bool queued = shared_append(own ? own : any_queue(self), task);
    self->unclaimed += queued;
    self->unfinished += queued;
    monitor_wake_all(&self->guard);
    monitor_leave(&self->guard);
    return accepted_if(queued);
}

static void wait_idle(void *handle) { run_tasks(handle, false); }

static void destroy(void *handle) {
    pool *self = handle;
    monitor_raise(&self->guard, &self->stopping);
    crew_join(&self->workers);
    for (unsigned i = 0; i < self->queue_count; i++) {
        shared_destroy(&self->queues[i]);
    }
    pthread_key_delete(self->own_queue);
    monitor_destroy(&self->guard);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = calloc(1, sizeof *self + config->workers * sizeof(shared_list));
    if (!self || pthread_key_create(&self->own_queue, NULL) != 0) {
        free(self);
        return NULL;
    }
    for (; self->queue_count < config->workers; self->queue_count++) {
        shared_init(&self->queues[self->queue_count]);
    }
    monitor_init(&self->guard);
    return with_crew(self, &self->workers, config->workers, work, destroy);
}

LC_POOL_ADAPTER(.name = "work-stealing",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_TASKS_MAY_SUBMIT,
                .create = create, .submit = submit, .destroy = destroy, .wait_idle = wait_idle);
