/* A correct queue on plain condition variables. Each twin replaces one operation. */
#ifndef BROKEN_QUEUE_RING_H
#define BROKEN_QUEUE_RING_H

#include <lastcall/queue.h>

#include <pthread.h>
#include <stdlib.h>

/* More than any capacity asked for, so that overfilling shows as that and corrupts nothing. */
enum { RING_SLOTS = 32 };

typedef struct ring {
    size_t capacity;
    pthread_mutex_t mutex;
    pthread_cond_t not_full, not_empty;
    void *slots[RING_SLOTS]; /* guarded by mutex, like all below */
    size_t head, size;
    bool closed;
} ring;

static inline void *ring_create(size_t capacity) {
    ring *const self = capacity < RING_SLOTS ? calloc(1, sizeof *self) : NULL;
    if (self != NULL) {
        self->capacity = capacity;
        pthread_mutex_init(&self->mutex, NULL);
        pthread_cond_init(&self->not_full, NULL);
        pthread_cond_init(&self->not_empty, NULL);
    }
    return self;
}

static inline void ring_destroy(void *queue) {
    ring *const self = queue;
    pthread_cond_destroy(&self->not_empty);
    pthread_cond_destroy(&self->not_full);
    pthread_mutex_destroy(&self->mutex);
    free(self);
}

/* The second half of a put. */
static inline lc_call_result ring_add_and_unlock(ring *self, void *item) {
    const bool open = !self->closed;
    if (open) {
        self->slots[(self->head + self->size++) % RING_SLOTS] = item;
        pthread_cond_signal(&self->not_empty);
    }
    pthread_mutex_unlock(&self->mutex);
    return open ? LC_CALL_DONE : LC_CALL_CLOSED;
}

static inline lc_call_result ring_put(void *queue, void *item) {
    ring *const self = queue;
    pthread_mutex_lock(&self->mutex);
    while (self->size >= self->capacity && !self->closed) {
        pthread_cond_wait(&self->not_full, &self->mutex);
    }
    return ring_add_and_unlock(self, item);
}

/* The second half of a take. False if it is empty. */
static inline bool ring_remove_and_unlock(ring *self, void **item) {
    const bool found = self->size > 0;
    if (found) {
        *item = self->slots[self->head++ % RING_SLOTS];
        self->size--;
        pthread_cond_signal(&self->not_full);
    }
    pthread_mutex_unlock(&self->mutex);
    return found;
}

static inline lc_call_result ring_take(void *queue, void **item) {
    ring *const self = queue;
    pthread_mutex_lock(&self->mutex);
    while (self->size == 0 && !self->closed) {
        pthread_cond_wait(&self->not_empty, &self->mutex);
    }
    return ring_remove_and_unlock(self, item) ? LC_CALL_DONE : LC_CALL_CLOSED;
}

#endif
