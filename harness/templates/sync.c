/*
 * A sync adapter for lastcall, around a small example. Put your own library in its place, then:
 *
 *     lastcall run this_file.c your_library.c
 *
 * <lastcall/sync.h> lists further operations, each of which switches more rules on.
 */
#include <lastcall/sync.h>

#include <pthread.h>
#include <stdlib.h>

typedef struct latch {
    pthread_mutex_t mutex;
    pthread_cond_t was_set;
    void *value; /* guarded by mutex; NULL until it is set */
} latch;

static void *create_latch(void) {
    latch *const self = calloc(1, sizeof *self);
    if (self != NULL) {
        pthread_mutex_init(&self->mutex, NULL);
        pthread_cond_init(&self->was_set, NULL);
    }
    return self;
}

static void destroy_latch(void *handle) {
    latch *const self = handle;
    pthread_cond_destroy(&self->was_set);
    pthread_mutex_destroy(&self->mutex);
    free(self);
}

static void set_value(void *handle, void *value) {
    latch *const self = handle;
    pthread_mutex_lock(&self->mutex);
    if (self->value == NULL) {
        self->value = value;
        pthread_cond_broadcast(&self->was_set);
    }
    pthread_mutex_unlock(&self->mutex);
}

static lc_call_result get_value(void *handle, void **value) {
    latch *const self = handle;
    pthread_mutex_lock(&self->mutex);
    while (self->value == NULL) {
        pthread_cond_wait(&self->was_set, &self->mutex);
    }
    *value = self->value;
    pthread_mutex_unlock(&self->mutex);
    return LC_CALL_DONE;
}

/* A plain lock with a condition. Neither needs to know interrupts or timeouts. */

static void *create_lock(void) {
    pthread_mutex_t *const mutex = malloc(sizeof(pthread_mutex_t));
    if (mutex != NULL) {
        pthread_mutex_init(mutex, NULL);
    }
    return mutex;
}

static lc_call_result lock(void *mutex) {
    pthread_mutex_lock(mutex);
    return LC_CALL_DONE;
}

static void unlock(void *mutex) { pthread_mutex_unlock(mutex); }

static void *create_condition(void *mutex) {
    (void)mutex;
    pthread_cond_t *const condition = malloc(sizeof(pthread_cond_t));
    if (condition != NULL) {
        pthread_cond_init(condition, NULL);
    }
    return condition;
}

static lc_call_result await_signal(void *condition, void *mutex) {
    pthread_cond_wait(condition, mutex);
    return LC_CALL_DONE;
}

static void signal_one(void *condition, void *mutex) {
    (void)mutex;
    pthread_cond_signal(condition);
}

LC_SYNC_ADAPTER(.name = "my-sync", .create_lock = create_lock, .destroy_lock = free, .lock = lock,
                .unlock = unlock, .create_latch = create_latch, .destroy_latch = destroy_latch,
                .set_value = set_value, .get_value = get_value,
                .create_condition = create_condition, .destroy_condition = free,
                .wait = await_signal, .signal = signal_one);
