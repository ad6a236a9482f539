/*
 * @summary Signals at the close, which wakes one waiter on each side and leaves the rest.
 * @breaks queue.close-wakes-all
 */
#include "broken/queue/ring.h"

static void close_queue(void *queue) {
    ring *const self = queue;
    pthread_mutex_lock(&self->mutex);
    self->closed = true;
    pthread_cond_signal(&self->not_empty);
    pthread_cond_signal(&self->not_full);
    pthread_mutex_unlock(&self->mutex);
}

LC_QUEUE_ADAPTER(.name = "broken/queue/signal-for-broadcast", .promises = LC_QUEUE_CLOSE_KEEPS,
                 .create = ring_create, .put = ring_put, .take = ring_take, .destroy = ring_destroy,
                 .close = close_queue);
