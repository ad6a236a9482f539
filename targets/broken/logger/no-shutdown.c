/*
 * @summary The book's log writer without shutdown: ending the writer strands the producers.
 * @breaks logger.frees-producers
 * @sources reference/src broken/logger/kit
 */
#include "broken/logger/kit/service.h"

const service_steps steps = {.stop = service_stop_by_interrupt};

BROKEN_LOGGER(.name = "broken/logger/no-shutdown", .create_on_sink = service_create,
              .stop = service_stop);
