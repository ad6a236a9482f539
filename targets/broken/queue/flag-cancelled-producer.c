/*
 * @summary Polls a cancel flag between puts, and so never while the queue is full (JCiP
 * listing 7.3).
 * @breaks queue.interruptible
 * @sources reference/src
 */
#include "adapters/reference/kit/queue.h"

static lc_call_result put_unless_cancelled(void *queue, void *item) {
    if (lcr_interrupt_pending()) {
        return LC_CALL_INTERRUPTED;
    }
    return call_result(lcr_queue_put_uninterruptibly(queue, item, LCR_NEVER));
}

LC_QUEUE_ADAPTER(.name = "broken/queue/flag-cancelled-producer", .create = create,
                 .put = put_unless_cancelled, .take = take, .destroy = destroy, REFERENCE_THREADS);
