/*
 * @summary Its abort sets a flag that nothing clears, so later calls fail too.
 * @breaks queue.abort
 */
#include "broken/queue/ring.h"

static lc_call_result as_aborted(lc_call_result result) {
    return result == LC_CALL_CLOSED ? LC_CALL_CANCELLED : result;
}

static lc_call_result put(void *queue, void *item) { return as_aborted(ring_put(queue, item)); }

static lc_call_result take(void *queue, void **item) { return as_aborted(ring_take(queue, item)); }

static void abort_calls(void *queue) {
    ring *const self = queue;
    pthread_mutex_lock(&self->mutex);
    self->closed = true;
    pthread_cond_broadcast(&self->not_full);
    pthread_cond_broadcast(&self->not_empty);
    pthread_mutex_unlock(&self->mutex);
}

LC_QUEUE_ADAPTER(.name = "broken/queue/abort-stays", .create = ring_create, .put = put,
                 .take = take, .destroy = ring_destroy, .abort = abort_calls);
