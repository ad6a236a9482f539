/*
 * @summary Only an interrupt tells the writer of the stop, and a sink may swallow that.
 * @breaks logger.drains
 * @fault swallowed-interrupt
 * @sources reference/src broken/logger/kit
 */
#include "broken/logger/kit/service.h"

static void write_all(service *self) {
    service_emit_until_interrupted(self); /* never looks at `stopped` */
    service_emit_backlog(self);
}

const service_steps steps = {.write_all = write_all, .stop = service_stop_by_interrupt};

BROKEN_LOGGER(.name = "broken/logger/trusts-interrupt", .promises = LC_LOG_DRAINS,
              .create_on_sink = service_create, .clear_interrupt = service_clear_interrupt);
