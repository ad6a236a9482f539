/* There is no stop flag: destroy cancels the workers, which hold that off while a task runs. */
#include "kit/crew.h"
#include "kit/monitor.h"
#include "kit/task_list.h"

typedef struct pool {
    crew workers;
    monitor guard;
    task_list tasks; /* guard */
} pool;

static void leave(void *guard) { monitor_leave(guard); }

static lc_task *await_task(pool *self) {
    lc_task *task;
    monitor_enter(&self->guard);
    pthread_cleanup_push(leave, &self->guard);
    pthread_testcancel();
    while (self->tasks.length == 0) {
        monitor_wait(&self->guard);
    }
    task = list_take(&self->tasks);
    pthread_cleanup_pop(1);
    return task;
}

static void *work(void *handle) {
    for (;;) {
        lc_task *task = await_task(handle);
        int earlier;
        pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &earlier);
        lc_task_run(task);
        pthread_setcancelstate(earlier, &earlier);
    }
    return NULL;
}

static lc_submit_result submit(void *handle, lc_task *task) {
    pool *self = handle;
    monitor_enter(&self->guard);
    const bool queued = list_append(&self->tasks, task);
    pthread_cond_signal(&self->guard.changed);
    monitor_leave(&self->guard);
    return accepted_if(queued);
}

static void destroy(void *handle) {
    pool *self = handle;
    for (unsigned i = 0; i < self->workers.size; i++) {
        pthread_cancel(self->workers.threads[i]);
    }
    crew_join(&self->workers);
    list_hand_back(&self->tasks);
    monitor_destroy(&self->guard);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = malloc(sizeof *self);
    if (!self) {
        return NULL;
    }
    self->tasks = (task_list){0};
    monitor_init(&self->guard);
    return with_crew(self, &self->workers, config->workers, work, destroy);
}

LC_POOL_ADAPTER(.name = "cancelled-workers",
                .promises = LC_DESTROY_JOINS | LC_RETURNS_DROPPED | LC_FIFO | LC_TASKS_MAY_SUBMIT,
                .create = create, .submit = submit, .destroy = destroy);
