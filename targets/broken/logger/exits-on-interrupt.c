/*
 * @summary The writer leaves at the stop's interrupt, with records still queued.
 * @breaks logger.drains
 * @sources reference/src broken/logger/kit
 */
#include "broken/logger/kit/service.h"

const service_steps steps = {.stop = service_stop_by_interrupt};

BROKEN_LOGGER(.name = "broken/logger/exits-on-interrupt", .promises = LC_LOG_DRAINS,
              .create_on_sink = service_create);
