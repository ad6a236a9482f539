/*
 * @summary Counts failed writes towards a rotation, and so replaces its old files with empty ones.
 * @breaks logger.rotates
 * @fault disk-full
 */
#include <lastcall/logger.h>

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct logger {
    lc_logger_config config;
    pthread_mutex_t mutex;
    FILE *file; /* guarded by mutex, like all below */
    size_t size;
    unsigned rotations;
} logger;

static void *create(const lc_logger_config *config) {
    logger *self = malloc(sizeof *self);
    FILE *file = self ? fopen(config->path, "a") : NULL;
    if (!file) {
        free(self);
        return NULL;
    }
    *self = (logger){*config, PTHREAD_MUTEX_INITIALIZER, file, 0, 0};
    return self;
}

static void close_file(const logger *self) {
    if (fclose(self->file) != 0) {
        lc_sink_report_loss(self->config.sink);
    }
}

static void rotate(logger *self) {
    char name[256];
    snprintf(name, sizeof name, "%s.%u", self->config.path,
             self->rotations % self->config.kept_files);
    FILE *next = fopen(name, "w");
    if (next) {
        close_file(self);
        self->file = next;
        self->rotations++;
        self->size = 0;
    }
}

static bool log_text(void *handle, const char *text) {
    logger *self = handle;
    pthread_mutex_lock(&self->mutex);
    if (self->config.rotate_at > 0 && self->size >= self->config.rotate_at) {
        rotate(self);
    }
    const int length = fprintf(self->file, "%s\n", text);
    if (length < 0 || fflush(self->file) != 0) {
        lc_sink_report_loss(self->config.sink);
    }
    self->size += (size_t)abs(length); /* the mistake: also if it failed */
    pthread_mutex_unlock(&self->mutex);
    return true;
}

static void destroy(void *handle) {
    close_file(handle);
    free(handle);
}

LC_LOGGER_ADAPTER(.name = "broken/logger/counts-failed-writes",
                  .promises = LC_LOG_DRAINS | LC_LOG_REPORTS_LOSS | LC_LOG_ROTATES,
                  .create = create, .log = log_text, .destroy = destroy);
