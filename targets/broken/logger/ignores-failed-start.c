/*
 * @summary Does not check that the writer started, so nothing empties the queue.
 * @breaks logger.no-thread
 * @fault no-thread
 * @sources reference/src broken/logger/kit
 */
#include "broken/logger/kit/service.h"

static bool start(service *self) {
    lcr_thread_start(&self->writer, NULL, service_run_writer, self);
    return true;
}

const service_steps steps = {.start = start};

BROKEN_LOGGER(.name = "broken/logger/ignores-failed-start", .promises = LC_LOG_DRAINS,
              .limits = LC_ABORTS_ON_NO_MEMORY, .create_on_sink = service_create);
