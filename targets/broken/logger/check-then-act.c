/*
 * @summary The book's unreliable stop: log tests the flag, and queues in a second step.
 * @breaks logger.log-races-stop
 * @sources reference/src broken/logger/kit
 */
#include "broken/logger/kit/service.h"

static bool put(service *self, char *line) {
    /* The stop, and the writer's last look at the queue, can both come in between. */
    return !service_is_stopped(self) && lcr_queue_put(self->queue, line, LCR_NEVER) == LCR_OK;
}

static void write_all(service *self) {
    service_emit_until_interrupted(self);
    service_emit_backlog(self);
}

const service_steps steps = {.put = put, .write_all = write_all, .stop = service_stop_by_interrupt};

BROKEN_LOGGER(.name = "broken/logger/check-then-act",
              .promises = LC_LOG_DRAINS | LC_LOG_REFUSES_AFTER_STOP,
              .create_on_sink = service_create, .stop = service_stop);
