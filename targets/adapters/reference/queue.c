/*
 * @summary The reference library's bounded blocking queue.
 * @sources reference/src
 */
#include "adapters/reference/kit/queue.h"

static lc_call_result put_within(void *queue, void *item, int64_t timeout_ns) {
    return call_result(lcr_queue_put(queue, item, lcr_deadline_after(timeout_ns)));
}

static lc_call_result take_within(void *queue, void **item, int64_t timeout_ns) {
    return call_result(lcr_queue_take(queue, item, lcr_deadline_after(timeout_ns)));
}

static void close_queue(void *queue) { lcr_queue_close(queue); }

static void abort_calls(void *queue) { lcr_queue_abort(queue); }

/* As an owner does whose items need freeing. */
static void empty_and_destroy(void *queue) {
    void *item = NULL;
    for (size_t left = lcr_queue_size(queue); left > 0; left--) {
        lcr_queue_take_uninterruptibly(queue, &item, LCR_NO_WAIT);
    }
    destroy(queue);
}

LC_QUEUE_ADAPTER(.name = "reference/queue",
                 .promises = LC_QUEUE_FIFO | LC_QUEUE_BOUNDED | LC_QUEUE_CLOSE_KEEPS,
                 .create = create, .put = put, .take = take, .destroy = empty_and_destroy,
                 .put_within = put_within, .take_within = take_within, .close = close_queue,
                 REFERENCE_THREADS, .abort = abort_calls);
