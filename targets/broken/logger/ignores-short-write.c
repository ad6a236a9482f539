/*
 * @summary Takes any count from write for the whole record.
 * @breaks logger.drains
 * @fault short-write
 * @sources reference/src broken/logger/kit
 */
#include "broken/logger/kit/service.h"

#include <errno.h>
#include <unistd.h>

static bool write_line(service *self, const char *line) {
    return TEMP_FAILURE_RETRY(write(fileno(self->file), line, strlen(line))) >= 0;
}

const service_steps steps = {.write = write_line};

BROKEN_LOGGER(.name = "broken/logger/ignores-short-write", .promises = LC_LOG_DRAINS,
              .create = service_create);
