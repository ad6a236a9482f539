/*
 * A lastcall adapter for a logger. The small logger here passes as it is: replace it with calls of
 * your own, keep the promises that yours documents, and give this file to `lastcall run`.
 */
#include <lastcall/logger.h>

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#define SLOTS 4
#define TEXT_SIZE 128

typedef struct logger {
    FILE *file;
    lc_sink *sink;
    pthread_t writer;
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    char ring[SLOTS][TEXT_SIZE]; /* guarded by mutex, like all below */
    size_t written, accepted;
    bool stopped;
} logger;

static void *write_records(void *argument) {
    logger *self = argument;
    pthread_mutex_lock(&self->mutex);
    while (!self->stopped || self->written < self->accepted) {
        if (self->written == self->accepted) {
            pthread_cond_wait(&self->changed, &self->mutex);
            continue;
        }
        const char *text = self->ring[self->written % SLOTS];
        pthread_mutex_unlock(&self->mutex);
        if (fprintf(self->file, "%s\n", text) < 0 || fflush(self->file) != 0) {
            lc_sink_report_loss(self->sink);
        }
        pthread_mutex_lock(&self->mutex);
        self->written++;
        pthread_cond_broadcast(&self->changed);
    }
    pthread_mutex_unlock(&self->mutex);
    return NULL;
}

static void release(logger *self) {
    if (self->file && fclose(self->file) != 0) {
        lc_sink_report_loss(self->sink);
    }
    pthread_cond_destroy(&self->changed);
    pthread_mutex_destroy(&self->mutex);
    free(self);
}

static void *create(const lc_logger_config *config) {
    logger *self = calloc(1, sizeof *self);
    if (!self) {
        return NULL;
    }
    pthread_mutex_init(&self->mutex, NULL);
    pthread_cond_init(&self->changed, NULL);
    self->sink = config->sink;
    self->file = fopen(config->path, "a");
    if (!self->file || pthread_create(&self->writer, NULL, write_records, self) != 0) {
        release(self);
        return NULL;
    }
    return self;
}

static bool log_text(void *handle, const char *text) {
    logger *self = handle;
    pthread_mutex_lock(&self->mutex);
    while (!self->stopped && self->accepted - self->written == SLOTS) {
        pthread_cond_wait(&self->changed, &self->mutex);
    }
    bool accepted = !self->stopped;
    if (accepted) {
        snprintf(self->ring[self->accepted++ % SLOTS], TEXT_SIZE, "%s", text);
        pthread_cond_broadcast(&self->changed);
    }
    pthread_mutex_unlock(&self->mutex);
    return accepted;
}

static bool flush(void *handle) {
    logger *self = handle;
    pthread_mutex_lock(&self->mutex);
    const size_t goal = self->accepted;
    while (self->written < goal) {
        pthread_cond_wait(&self->changed, &self->mutex);
    }
    const bool is_whole = !ferror(self->file);
    pthread_mutex_unlock(&self->mutex);
    return is_whole;
}

static void stop(void *handle) {
    logger *self = handle;
    pthread_mutex_lock(&self->mutex);
    self->stopped = true;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->mutex);
}

static void destroy(void *handle) {
    logger *self = handle;
    stop(self);
    pthread_join(self->writer, NULL);
    release(self);
}

/* A logger that names or rotates its own files gets config->folder, and config->rotate_at. */
LC_LOGGER_ADAPTER(.name = "my-logger",
                  .promises = LC_LOG_DRAINS | LC_LOG_KEEPS_ORDER | LC_LOG_REFUSES_AFTER_STOP |
                              LC_LOG_REPORTS_LOSS | LC_LOG_RESUMES,
                  .create = create, .log = log_text, .destroy = destroy, .stop = stop,
                  .flush = flush);
