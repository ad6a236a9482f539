/*
 * @summary A timed take waits once, and calls it a timeout if another has taken the item.
 * @breaks queue.times-out
 */
#include "broken/queue/ring.h"

#include <time.h>

#define SECOND INT64_C(1000000000)

static lc_call_result take_within(void *queue, void **item, int64_t timeout_ns) {
    ring *const self = queue;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    const int64_t nanoseconds = now.tv_nsec + timeout_ns;
    const struct timespec deadline = {now.tv_sec + nanoseconds / SECOND, nanoseconds % SECOND};
    pthread_mutex_lock(&self->mutex);
    if (self->size == 0) {
        pthread_cond_clockwait(&self->not_empty, &self->mutex, CLOCK_MONOTONIC, &deadline);
    }
    return ring_remove_and_unlock(self, item) ? LC_CALL_DONE : LC_CALL_TIMED_OUT;
}

LC_QUEUE_ADAPTER(.name = "broken/queue/times-out-when-woken", .create = ring_create,
                 .put = ring_put, .take = ring_take, .destroy = ring_destroy,
                 .take_within = take_within);
