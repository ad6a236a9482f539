/*
 * @summary Drops a record for which it has no memory, and tells its caller that all is well.
 * @breaks logger.no-memory
 * @fault no-memory
 * @sources reference/src broken/logger/kit
 */
#include "broken/logger/kit/service.h"

static bool log_text(void *logger, const char *text) {
    service_log(logger, text);
    return true;
}

const service_steps steps = {0};

LC_LOGGER_ADAPTER(.name = "broken/logger/drops-without-memory", .promises = LC_LOG_DRAINS,
                  .create_on_sink = service_create, .log = log_text, .destroy = service_destroy);
