/*
 * A timer adapter for lastcall, around a small example. Put your own service in its place, then:
 *
 *     lastcall run this_file.c your_timers.c
 *
 * <lastcall/timer.h> lists further operations, each of which switches more rules on.
 */
#include <lastcall/timer.h>

#include <pthread.h>
#include <stdlib.h>
#include <time.h>

#define SECOND INT64_C(1000000000)

/* Each lives in its timer's lc_timer_data. */
typedef struct entry {
    struct entry *next;
    lc_timer *timer;
    int64_t due_ns;
    bool is_cancelled;
} entry;

typedef struct service {
    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    entry *first; /* guarded by mutex, like all below; the earliest comes first */
    const entry *firing;
    bool is_stopped;
} service;

static int64_t now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

static void fire_first(service *self) {
    const entry *const due = self->first;
    self->first = due->next;
    if (!due->is_cancelled) {
        self->firing = due;
        pthread_mutex_unlock(&self->mutex);
        lc_timer_run(due->timer);
        pthread_mutex_lock(&self->mutex);
        self->firing = NULL;
        pthread_cond_broadcast(&self->changed);
    }
}

static void *keep_time(void *handle) {
    service *const self = handle;
    pthread_mutex_lock(&self->mutex);
    while (!self->is_stopped) {
        if (self->first == NULL) {
            pthread_cond_wait(&self->changed, &self->mutex);
        } else if (self->first->due_ns <= now_ns()) {
            fire_first(self);
        } else {
            const struct timespec due = {self->first->due_ns / SECOND,
                                         self->first->due_ns % SECOND};
            pthread_cond_timedwait(&self->changed, &self->mutex, &due);
        }
    }
    pthread_mutex_unlock(&self->mutex);
    return NULL;
}

static void release(service *self) {
    pthread_cond_destroy(&self->changed);
    pthread_mutex_destroy(&self->mutex);
    free(self);
}

static void *create(const lc_timer_config *config) {
    (void)config; /* this service always has one thread */
    service *const self = calloc(1, sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&self->changed, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_mutex_init(&self->mutex, NULL);
    if (pthread_create(&self->thread, NULL, keep_time, self) != 0) {
        release(self);
        return NULL;
    }
    return self;
}

static bool schedule(void *handle, lc_timer *timer, int64_t delay_ns) {
    service *const self = handle;
    entry *const added = lc_timer_data(timer);
    *added = (entry){.timer = timer, .due_ns = now_ns() + delay_ns};
    pthread_mutex_lock(&self->mutex);
    entry **place = &self->first;
    while (*place != NULL && (*place)->due_ns <= added->due_ns) {
        place = &(*place)->next;
    }
    added->next = *place;
    *place = added;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->mutex);
    return true;
}

static lc_timer_cancel_result cancel(void *handle, lc_timer *timer) {
    service *const self = handle;
    entry *const unwanted = lc_timer_data(timer);
    pthread_mutex_lock(&self->mutex);
    unwanted->is_cancelled = true;
    while (self->firing == unwanted && !pthread_equal(self->thread, pthread_self())) {
        pthread_cond_wait(&self->changed, &self->mutex);
    }
    pthread_mutex_unlock(&self->mutex);
    return LC_TIMER_OVER;
}

static void destroy(void *handle) {
    service *const self = handle;
    pthread_mutex_lock(&self->mutex);
    self->is_stopped = true;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->mutex);
    pthread_join(self->thread, NULL);
    release(self);
}

LC_TIMER_ADAPTER(.name = "my-timers", .promises = LC_TIMER_MONOTONIC | LC_TIMER_CALLBACKS_MAY_CALL,
                 .create = create, .schedule = schedule, .destroy = destroy, .cancel = cancel);
