/*
 * @summary The stop closes the sink after its wait, whether or not the writer has ended.
 * @breaks logger.closes-last
 * @sources reference/src broken/logger/kit
 */
#include "broken/logger/kit/service.h"

static void leave_open(service *self) { (void)self; }

static bool stop_within(void *logger, int64_t timeout_ns) {
    service *self = logger;
    bool ended = service_stop_within(self, timeout_ns);
    pthread_mutex_lock(&self->mutex);
    if (!self->stopped) {
        self->stopped = true;
        lc_sink_close(self->sink); /* also after a timeout */
    }
    pthread_mutex_unlock(&self->mutex);
    return ended;
}

static void destroy(void *logger) {
    stop_within(logger, INT64_MAX);
    service_destroy(logger);
}

const service_steps steps = {.close = leave_open};

LC_LOGGER_ADAPTER(.name = "broken/logger/closes-under-writer", .promises = LC_LOG_CLOSES_SINK,
                  .create_on_sink = service_create, .log = service_log, .destroy = destroy,
                  .stop_within = stop_within);
