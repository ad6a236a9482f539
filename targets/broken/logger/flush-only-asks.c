/*
 * @summary Its flush returns once the queue is empty, though the writer still holds a record.
 * @breaks logger.flushes
 * @sources reference/src broken/logger/kit
 */
#include "broken/logger/kit/service.h"

const service_steps steps = {0};

static bool flush(void *handle) {
    const service *self = handle;
    while (lcr_queue_size(self->queue) > 0) {
        lcr_sleep_uninterruptibly(LCR_MILLISECOND);
    }
    return true;
}

BROKEN_LOGGER(.name = "broken/logger/flush-only-asks", .promises = LC_LOG_DRAINS,
              .create_on_sink = service_create, .flush = flush);
