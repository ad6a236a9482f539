/*
 * @summary Waits for room under an if, so a put goes ahead when another has taken the slot.
 * @breaks queue.order-and-bound
 */
#include "broken/queue/ring.h"

static lc_call_result put(void *queue, void *item) {
    ring *const self = queue;
    pthread_mutex_lock(&self->mutex);
    if (self->size >= self->capacity) {
        pthread_cond_wait(&self->not_full, &self->mutex);
    }
    return ring_add_and_unlock(self, item);
}

LC_QUEUE_ADAPTER(.name = "broken/queue/if-for-while", .promises = LC_QUEUE_FIFO | LC_QUEUE_BOUNDED,
                 .create = ring_create, .put = put, .take = ring_take, .destroy = ring_destroy);
