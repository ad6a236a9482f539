/*
 * A future adapter for lastcall, around a small example that gives each task a thread. Put your own
 * library in its place, then:
 *
 *     lastcall run this_file.c your_library.c
 *
 * <lastcall/future.h> lists further operations, each of which switches more rules on.
 */
#include <lastcall/future.h>

#include <pthread.h>
#include <stdlib.h>

typedef enum stage { WAITING, RUNNING, SETTLED } stage;

typedef struct future {
    pthread_t thread;
    lc_future_task *task;
    pthread_mutex_t mutex;
    pthread_cond_t settled;
    stage stage; /* guarded by mutex, like all below */
    lc_call_result outcome;
    lc_future_value value;
} future;

/* The caller holds the mutex. Only the first outcome counts. */
static void settle(future *self, lc_call_result outcome, lc_future_value value) {
    if (self->stage != SETTLED) {
        self->stage = SETTLED;
        self->outcome = outcome;
        self->value = value;
        pthread_cond_broadcast(&self->settled);
    }
}

static void *run(void *argument) {
    future *const self = argument;
    pthread_mutex_lock(&self->mutex);
    if (self->stage == WAITING) {
        self->stage = RUNNING;
        pthread_mutex_unlock(&self->mutex);
        lc_future_value value = {0};
        value.error = lc_future_task_call(self->task, &value.result);
        pthread_mutex_lock(&self->mutex);
        settle(self, value.error == 0 ? LC_CALL_DONE : LC_CALL_FAILED, value);
    }
    pthread_mutex_unlock(&self->mutex);
    return NULL;
}

/* The example has no executor, so any pointer will do. */
static void *create(const lc_future_config *config) {
    static char nothing;
    (void)config;
    return &nothing;
}

static void destroy(void *executor) { (void)executor; }

static void *submit(void *executor, lc_future_task *task) {
    (void)executor;
    future *const self = malloc(sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    *self = (future){
        .task = task, .mutex = PTHREAD_MUTEX_INITIALIZER, .settled = PTHREAD_COND_INITIALIZER};
    if (pthread_create(&self->thread, NULL, run, self) != 0) {
        free(self);
        return NULL;
    }
    return self;
}

static lc_call_result get(void *handle, lc_future_value *value) {
    future *const self = handle;
    pthread_mutex_lock(&self->mutex);
    while (self->stage != SETTLED) {
        pthread_cond_wait(&self->settled, &self->mutex);
    }
    *value = self->value;
    const lc_call_result outcome = self->outcome;
    pthread_mutex_unlock(&self->mutex);
    return outcome;
}

static lc_future_cancel_result cancel(void *handle) {
    future *const self = handle;
    pthread_mutex_lock(&self->mutex);
    const stage before = self->stage;
    settle(self, LC_CALL_CANCELLED, (lc_future_value){0});
    pthread_mutex_unlock(&self->mutex);
    if (before == SETTLED) {
        return LC_FUTURE_REFUSED;
    }
    return before == WAITING ? LC_FUTURE_REMOVED : LC_FUTURE_CANCELLED;
}

static void release(void *handle) {
    future *const self = handle;
    pthread_join(self->thread, NULL);
    pthread_cond_destroy(&self->settled);
    pthread_mutex_destroy(&self->mutex);
    free(self);
}

LC_FUTURE_ADAPTER(.name = "my-future", .promises = LC_FUTURE_CANCELS_AT_ONCE, .create = create,
                  .submit = submit, .get = get, .release = release, .destroy = destroy,
                  .cancel = cancel, .throws = LC_THROW_ERROR);
