#include <lcr/cond.h>
#include <lcr/interrupt.h>
#include <lcr/queue.h>

#include <stdlib.h>

enum { FIRST_UNBOUNDED_SLOTS = 4 };

struct lcr_queue {
    size_t capacity;
    pthread_mutex_t mutex;
    void **ring; /* guarded by mutex, like all below */
    size_t slots, head, size;
    bool closed;
    uint64_t aborts;
    lcr_cond not_empty, not_full;
};

lcr_queue *lcr_queue_create(size_t capacity) {
    const size_t slots = capacity == LCR_UNBOUNDED ? FIRST_UNBOUNDED_SLOTS : capacity;
    if (slots == 0 || slots > SIZE_MAX / sizeof(void *)) {
        return NULL;
    }
    lcr_queue *const queue = malloc(sizeof *queue);
    void **const ring = calloc(slots, sizeof *ring);
    if (queue == NULL || ring == NULL) {
        free(queue);
        free(ring);
        return NULL;
    }
    *queue = (lcr_queue){.capacity = capacity, .ring = ring, .slots = slots};
    pthread_mutex_init(&queue->mutex, NULL);
    return queue;
}

void lcr_queue_destroy(lcr_queue *queue) {
    if (queue != NULL) {
        pthread_mutex_destroy(&queue->mutex);
        free(queue->ring);
        free(queue);
    }
}

/* `position` counts from the head, and is at most the number of slots. */
static size_t slot_at(const lcr_queue *queue, size_t position) {
    const size_t slot = queue->head + position;
    return slot < queue->slots ? slot : slot - queue->slots;
}

static bool grow(lcr_queue *queue) {
    void **const ring = calloc(queue->slots, 2 * sizeof *ring);
    if (ring == NULL) {
        return false;
    }
    for (size_t i = 0; i < queue->size; i++) {
        ring[i] = queue->ring[slot_at(queue, i)];
    }
    free(queue->ring);
    queue->ring = ring;
    queue->slots *= 2;
    queue->head = 0;
    return true;
}

/* The caller holds the mutex. */
static lcr_status await_change(lcr_queue *queue, lcr_cond *change, lcr_deadline deadline) {
    const uint64_t aborts = queue->aborts;
    const lcr_status status = lcr_cond_wait(change, &queue->mutex, deadline);
    return status == LCR_OK && queue->aborts != aborts ? LCR_CANCELLED : status;
}

lcr_status lcr_queue_put(lcr_queue *queue, void *item, lcr_deadline deadline) {
    lcr_status status = lcr_checkpoint();
    pthread_mutex_lock(&queue->mutex);
    while (status == LCR_OK && !queue->closed && queue->size == queue->capacity) {
        status = await_change(queue, &queue->not_full, deadline);
    }
    if (status == LCR_OK) {
        if (queue->closed) {
            status = LCR_CLOSED;
        } else if (queue->size == queue->slots && !grow(queue)) {
            status = LCR_NO_MEMORY;
        } else {
            queue->ring[slot_at(queue, queue->size)] = item;
            queue->size++;
            lcr_cond_signal(&queue->not_empty);
        }
    }
    pthread_mutex_unlock(&queue->mutex);
    return status;
}

lcr_status lcr_queue_take(lcr_queue *queue, void **item, lcr_deadline deadline) {
    lcr_status status = lcr_checkpoint();
    pthread_mutex_lock(&queue->mutex);
    while (status == LCR_OK && queue->size == 0) {
        status = queue->closed ? LCR_CLOSED : await_change(queue, &queue->not_empty, deadline);
    }
    if (status == LCR_OK) {
        *item = queue->ring[queue->head];
        queue->head = slot_at(queue, 1);
        queue->size--;
        lcr_cond_signal(&queue->not_full);
    }
    pthread_mutex_unlock(&queue->mutex);
    return status;
}

lcr_status lcr_queue_put_uninterruptibly(lcr_queue *queue, void *item, lcr_deadline deadline) {
    lcr_shield_begin();
    const lcr_status status = lcr_queue_put(queue, item, deadline);
    lcr_shield_end();
    return status;
}

lcr_status lcr_queue_take_uninterruptibly(lcr_queue *queue, void **item, lcr_deadline deadline) {
    lcr_shield_begin();
    const lcr_status status = lcr_queue_take(queue, item, deadline);
    lcr_shield_end();
    return status;
}

void lcr_queue_close(lcr_queue *queue) {
    pthread_mutex_lock(&queue->mutex);
    queue->closed = true;
    lcr_cond_broadcast(&queue->not_empty);
    lcr_cond_broadcast(&queue->not_full);
    pthread_mutex_unlock(&queue->mutex);
}

void lcr_queue_abort(lcr_queue *queue) {
    pthread_mutex_lock(&queue->mutex);
    queue->aborts++;
    lcr_cond_broadcast(&queue->not_empty);
    lcr_cond_broadcast(&queue->not_full);
    pthread_mutex_unlock(&queue->mutex);
}

size_t lcr_queue_size(lcr_queue *queue) {
    pthread_mutex_lock(&queue->mutex);
    const size_t size = queue->size;
    pthread_mutex_unlock(&queue->mutex);
    return size;
}
