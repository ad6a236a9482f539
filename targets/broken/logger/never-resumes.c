/*
 * @summary Takes one failed write for the end of the disk, and tries no other.
 * @breaks logger.reports-loss
 * @sources reference/src broken/logger/kit
 */
#include "broken/logger/kit/service.h"

static bool write_line(service *self, const char *line) {
    return !self->failed && service_write(self, line);
}

const service_steps steps = {.write = write_line};

BROKEN_LOGGER(.name = "broken/logger/never-resumes",
              .promises = LC_LOG_DRAINS | LC_LOG_REPORTS_LOSS | LC_LOG_RESUMES,
              .create_on_sink = service_create);
