/* The least that a pool can be: no promises, newest task first, and a backlog dropped unreported.
 */
#include "kit/crew.h"
#include "kit/monitor.h"
#include "kit/task_list.h"

typedef struct pool {
    crew workers;
    monitor guard;
    task_list stack; /* guard */
    bool stopping;   /* guard */
} pool;

static void *work(void *handle) {
    pool *self = handle;
    monitor_enter(&self->guard);
    while (!self->stopping) {
        if (self->stack.length > 0) {
            monitor_run_unlocked(&self->guard, lc_task_run, list_take(&self->stack));
        } else {
            monitor_wait(&self->guard);
        }
    }
    monitor_leave(&self->guard);
    return NULL;
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    monitor_enter(&self->guard);
    const bool queued = list_prepend(&self->stack, task);
    monitor_wake_all(&self->guard);
    monitor_leave(&self->guard);
    return accepted_if(queued);
}

static void destroy(void *handle) {
    pool *self = handle;
    monitor_raise(&self->guard, &self->stopping);
    crew_join(&self->workers);
    list_discard(&self->stack);
    monitor_destroy(&self->guard);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = calloc(1, sizeof *self);
    if (!self) {
        return NULL;
    }
    monitor_init(&self->guard);
    return with_crew(self, &self->workers, config->workers, work, destroy);
}

LC_POOL_ADAPTER(.name = "lifo-dropping", .create = create, .submit = submit, .destroy = destroy);
