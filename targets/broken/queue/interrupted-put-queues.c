/*
 * @summary Checks for an interrupt after queueing, so a put that it reports as failed stands.
 * @breaks queue.exactly-once
 * @sources reference/src
 */
#include "adapters/reference/kit/queue.h"

static lc_call_result put_then_check(void *queue, void *item) {
    const lc_call_result result = put(queue, item);
    return result == LC_CALL_DONE ? call_result(lcr_checkpoint()) : result;
}

LC_QUEUE_ADAPTER(.name = "broken/queue/interrupted-put-queues", .create = create,
                 .put = put_then_check, .take = take, .destroy = destroy, REFERENCE_THREADS);
