/*
 * A queue adapter for lastcall, around a small example. Put your own queue in its place, then:
 *
 *     lastcall run this_file.c your_queue.c
 *
 * <lastcall/queue.h> lists further operations, each of which switches more rules on.
 */
#include <lastcall/queue.h>

#include <pthread.h>
#include <stdlib.h>

typedef struct queue {
    size_t capacity;
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    size_t first, count; /* guarded by mutex, like all below */
    unsigned aborts;
    bool closed;
    void *items[];
} queue;

static void *create(size_t capacity) {
    queue *const self = calloc(1, sizeof *self + capacity * sizeof(void *));
    if (self != NULL) {
        self->capacity = capacity;
        pthread_mutex_init(&self->mutex, NULL);
        pthread_cond_init(&self->changed, NULL);
    }
    return self;
}

static void destroy(void *handle) {
    queue *const self = handle;
    pthread_cond_destroy(&self->changed);
    pthread_mutex_destroy(&self->mutex);
    free(self);
}

static lc_call_result put(void *handle, void *item) {
    queue *const self = handle;
    pthread_mutex_lock(&self->mutex);
    const unsigned aborts = self->aborts;
    while (self->count == self->capacity && !self->closed && self->aborts == aborts) {
        pthread_cond_wait(&self->changed, &self->mutex);
    }
    const lc_call_result result = self->aborts != aborts ? LC_CALL_CANCELLED
                                  : self->closed         ? LC_CALL_CLOSED
                                                         : LC_CALL_DONE;
    if (result == LC_CALL_DONE) {
        self->items[(self->first + self->count) % self->capacity] = item;
        self->count++;
        pthread_cond_broadcast(&self->changed);
    }
    pthread_mutex_unlock(&self->mutex);
    return result;
}

static lc_call_result take(void *handle, void **item) {
    queue *const self = handle;
    pthread_mutex_lock(&self->mutex);
    const unsigned aborts = self->aborts;
    while (self->count == 0 && !self->closed && self->aborts == aborts) {
        pthread_cond_wait(&self->changed, &self->mutex);
    }
    const lc_call_result result = self->aborts != aborts ? LC_CALL_CANCELLED
                                  : self->count == 0     ? LC_CALL_CLOSED
                                                         : LC_CALL_DONE;
    if (result == LC_CALL_DONE) {
        *item = self->items[self->first];
        self->first = (self->first + 1) % self->capacity;
        self->count--;
        pthread_cond_broadcast(&self->changed);
    }
    pthread_mutex_unlock(&self->mutex);
    return result;
}

static void close_queue(void *handle) {
    queue *const self = handle;
    pthread_mutex_lock(&self->mutex);
    self->closed = true;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->mutex);
}

static void abort_waits(void *handle) {
    queue *const self = handle;
    pthread_mutex_lock(&self->mutex);
    self->aborts++;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->mutex);
}

/* If your documentation rules calls out, say so, as in .forbids = "take during take". */
LC_QUEUE_ADAPTER(.name = "my-queue",
                 .promises = LC_QUEUE_FIFO | LC_QUEUE_BOUNDED | LC_QUEUE_CLOSE_KEEPS,
                 .create = create, .put = put, .take = take, .destroy = destroy,
                 .close = close_queue, .abort = abort_waits);
