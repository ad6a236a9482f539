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

LC_SYNC_ADAPTER(.name = "my-sync", .create_latch = create_latch, .destroy_latch = destroy_latch,
                .set_value = set_value, .get_value = get_value);
