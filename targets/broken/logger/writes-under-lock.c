/*
 * @summary Writes under the lock that the stop needs, so a stuck disk defeats the stop's timeout.
 * @breaks logger.bounded-stop
 * @fault stuck-io
 * @sources reference/src broken/logger/kit
 */
#include "broken/logger/kit/service.h"

#include <unistd.h>

static bool write_line(service *self, const char *line) {
    pthread_mutex_lock(&self->mutex);
    bool written = write(fileno(self->file), line, strlen(line)) == (ssize_t)strlen(line);
    pthread_mutex_unlock(&self->mutex);
    return written;
}

static void stop(service *self) {
    pthread_mutex_lock(&self->mutex);
    lcr_queue_close(self->queue);
    pthread_mutex_unlock(&self->mutex);
}

const service_steps steps = {.write = write_line, .stop = stop};

BROKEN_LOGGER(.name = "broken/logger/writes-under-lock", .create = service_create,
              .stop_within = service_stop_within);
