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

LC_QUEUE_ADAPTER(.name = "reference/queue",
                 .promises = LC_QUEUE_FIFO | LC_QUEUE_BOUNDED | LC_QUEUE_CLOSE_KEEPS,
                 .create = create, .put = put, .take = take, .destroy = destroy,
                 .put_within = put_within, .take_within = take_within, .close = close_queue,
                 REFERENCE_THREADS);
