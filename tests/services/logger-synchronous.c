/* Has no thread: the caller writes, in three pieces, under one lock. */
#include <lastcall/logger.h>

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define SECOND 1000000000

typedef struct logger {
    lc_sink *sink;
    pthread_mutex_t mutex;
    bool stopped; /* guarded by mutex */
} logger;

static void *create(const lc_logger_config *config) {
    logger *self = calloc(1, sizeof *self);
    if (self) {
        self->sink = config->sink;
        pthread_mutex_init(&self->mutex, NULL);
    }
    return self;
}

static bool log_text(void *handle, const char *text) {
    logger *self = handle;
    pthread_mutex_lock(&self->mutex);
    bool accepted = !self->stopped;
    if (accepted && (lc_sink_write(self->sink, text, 2) != 0 ||
                     lc_sink_write(self->sink, text + 2, strlen(text) - 2) != 0 ||
                     lc_sink_write(self->sink, "\r\n", 2) != 0)) {
        lc_sink_report_loss(self->sink);
    }
    pthread_mutex_unlock(&self->mutex);
    return accepted;
}

static void close_and_unlock(logger *self) {
    if (!self->stopped) {
        self->stopped = true;
        lc_sink_close(self->sink);
    }
    pthread_mutex_unlock(&self->mutex);
}

static bool stop_within(void *handle, int64_t timeout_ns) {
    logger *self = handle;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    int64_t ns = now.tv_nsec + timeout_ns;
    const struct timespec deadline = {now.tv_sec + ns / SECOND, ns % SECOND};
    if (pthread_mutex_timedlock(&self->mutex, &deadline) != 0) {
        return false;
    }
    close_and_unlock(self);
    return true;
}

static void destroy(void *handle) {
    logger *self = handle;
    pthread_mutex_lock(&self->mutex);
    close_and_unlock(self);
    pthread_mutex_destroy(&self->mutex);
    free(self);
}

LC_LOGGER_ADAPTER(.name = "logger-synchronous",
                  .promises = LC_LOG_DRAINS | LC_LOG_KEEPS_ORDER | LC_LOG_REFUSES_AFTER_STOP |
                              LC_LOG_REPORTS_LOSS | LC_LOG_RESUMES | LC_LOG_CLOSES_SINK,
                  .log = log_text, .destroy = destroy, .create_on_sink = create,
                  .stop_within = stop_within);
