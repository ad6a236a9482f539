/* Lazy futures without threads: the first get runs the task, and cancel waits if one is at it. */
#include <lastcall/future.h>

#include <pthread.h>
#include <stdlib.h>

typedef struct future {
    pthread_mutex_t mutex; /* held while the task runs */
    lc_future_task *task;  /* guarded by mutex, like all below; NULL once it has settled */
    lc_call_result outcome;
    lc_future_value value;
} future;

static void *create(const lc_future_config *config) { return config->observer; }

static void destroy(void *executor) { (void)executor; }

static void *submit(void *executor, lc_future_task *task) {
    (void)executor;
    future *const self = malloc(sizeof *self);
    if (self != NULL) {
        *self = (future){PTHREAD_MUTEX_INITIALIZER, task, LC_CALL_CANCELLED, {0}};
    }
    return self;
}

static lc_call_result get(void *handle, lc_future_value *value) {
    future *const self = handle;
    pthread_mutex_lock(&self->mutex);
    if (self->task != NULL) {
        self->value.error = lc_future_task_call(self->task, &self->value.result);
        self->outcome = self->value.error == 0 ? LC_CALL_DONE : LC_CALL_FAILED;
        self->task = NULL;
    }
    pthread_mutex_unlock(&self->mutex);
    *value = self->value;
    return self->outcome;
}

static lc_future_cancel_result cancel(void *handle) {
    future *const self = handle;
    pthread_mutex_lock(&self->mutex);
    const bool unstarted = self->task != NULL;
    self->task = NULL;
    pthread_mutex_unlock(&self->mutex);
    return unstarted ? LC_FUTURE_REMOVED : LC_FUTURE_REFUSED;
}

LC_FUTURE_ADAPTER(.name = "deferred", .create = create, .submit = submit, .get = get,
                  .release = free, .destroy = destroy, .cancel = cancel, .throws = LC_THROW_ERROR);
