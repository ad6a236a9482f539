/* A count under a plain mutex and condition. Each twin builds one synchroniser on it. */
#ifndef BROKEN_SYNC_TICKETS_H
#define BROKEN_SYNC_TICKETS_H

#include <lastcall/sync.h>

#include <pthread.h>
#include <stdlib.h>

typedef struct tickets {
    pthread_mutex_t mutex;
    pthread_cond_t added;
    unsigned count; /* guarded by mutex */
} tickets;

static inline void *tickets_create(unsigned count) {
    tickets *const self = malloc(sizeof *self);
    if (self != NULL) {
        *self = (tickets){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, count};
    }
    return self;
}

static inline void *tickets_create_one(void) { return tickets_create(1); }

static inline lc_call_result tickets_take(void *handle) {
    tickets *const self = handle;
    pthread_mutex_lock(&self->mutex);
    while (self->count == 0) {
        pthread_cond_wait(&self->added, &self->mutex);
    }
    self->count--;
    pthread_mutex_unlock(&self->mutex);
    return LC_CALL_DONE;
}

static inline void tickets_add(void *handle) {
    tickets *const self = handle;
    pthread_mutex_lock(&self->mutex);
    self->count++;
    pthread_cond_signal(&self->added);
    pthread_mutex_unlock(&self->mutex);
}

#endif
