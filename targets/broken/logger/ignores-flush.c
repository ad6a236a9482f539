/*
 * @summary Writes through stdio and ignores the result of fflush.
 * @breaks logger.reports-loss
 * @fault disk-full
 * @sources reference/src broken/logger/kit
 */
#include "broken/logger/kit/service.h"

static bool write_line(service *self, const char *line) {
    bool buffered = fputs(line, self->file) != EOF;
    fflush(self->file); /* only this call meets the disk */
    return buffered;
}

const service_steps steps = {.write = write_line};

BROKEN_LOGGER(.name = "broken/logger/ignores-flush",
              .promises = LC_LOG_DRAINS | LC_LOG_REPORTS_LOSS, .create = service_create);
