#include "broken/logger/kit/service.h"

#define STEP(name, correct) (steps.name ? steps.name : (correct))

static char *make_line(const char *text) {
    size_t size = strlen(text) + sizeof "\n";
    char *line = malloc(size);
    if (line) {
        snprintf(line, size, "%s\n", text);
    }
    return line;
}

static bool put(service *self, char *line) {
    return lcr_queue_put(self->queue, line, LCR_NEVER) == LCR_OK;
}

bool service_log(void *self, const char *text) {
    char *line = make_line(text);
    if (line && STEP(put, put)(self, line)) {
        return true;
    }
    free(line);
    return false;
}

bool service_write(service *self, const char *line) {
    if (self->file) {
        return fputs(line, self->file) != EOF && fflush(self->file) == 0;
    }
    return lc_sink_write(self->sink, line, strlen(line)) == 0;
}

void service_emit(service *self, char *line) {
    if (!STEP(write, service_write)(self, line)) {
        self->failed = true;
        lc_sink_report_loss(self->sink);
    }
    free(line);
}

void service_emit_until_interrupted(service *self) {
    void *line = NULL;
    while (lcr_queue_take(self->queue, &line, LCR_NEVER) == LCR_OK) {
        service_emit(self, line);
    }
}

void service_emit_backlog(service *self) {
    void *line = NULL;
    while (lcr_queue_take_uninterruptibly(self->queue, &line, LCR_NO_WAIT) == LCR_OK) {
        service_emit(self, line);
    }
}

static void close_output(service *self) {
    if (!self->file) {
        lc_sink_close(self->sink);
    } else if (fclose(self->file) != 0) {
        lc_sink_report_loss(self->sink);
    }
}

int service_run_writer(void *self) {
    STEP(write_all, service_emit_until_interrupted)(self);
    STEP(close, close_output)(self);
    return 0;
}

static bool start(service *self) {
    return lcr_thread_start(&self->writer, NULL, service_run_writer, self) == LCR_OK;
}

static void free_service(service *self) {
    void *line = NULL;
    while (self->queue &&
           lcr_queue_take_uninterruptibly(self->queue, &line, LCR_NO_WAIT) == LCR_OK) {
        free(line);
    }
    lcr_queue_destroy(self->queue);
    pthread_mutex_destroy(&self->mutex);
    free(self);
}

void *service_create(const lc_logger_config *config) {
    service *self = malloc(sizeof *self);
    if (!self) {
        return NULL;
    }
    *self = (service){.sink = config->sink, .queue = lcr_queue_create(config->capacity)};
    pthread_mutex_init(&self->mutex, NULL);
    self->file = config->path ? fopen(config->path, "ae") : NULL;
    if (self->queue && (self->file || !config->path) && STEP(start, start)(self)) {
        return self;
    }
    if (self->file) {
        fclose(self->file);
    }
    free_service(self);
    return NULL;
}

bool service_is_stopped(service *self) {
    pthread_mutex_lock(&self->mutex);
    bool stopped = self->stopped;
    pthread_mutex_unlock(&self->mutex);
    return stopped;
}

void service_stop_by_interrupt(service *self) {
    pthread_mutex_lock(&self->mutex);
    self->stopped = true;
    pthread_mutex_unlock(&self->mutex);
    lcr_thread_interrupt(self->writer);
}

static void close_queue(service *self) { lcr_queue_close(self->queue); }

void service_stop(void *self) { STEP(stop, close_queue)(self); }

bool service_stop_within(void *self, int64_t timeout_ns) {
    service_stop(self);
    lcr_thread *writer = ((service *)self)->writer;
    return !writer ||
           lcr_thread_join_uninterruptibly(writer, lcr_deadline_after(timeout_ns)) == LCR_OK;
}

void service_destroy(void *self) {
    service_stop_within(self, INT64_MAX);
    lcr_thread_release(((service *)self)->writer);
    free_service(self);
}

void service_clear_interrupt(void) { lcr_interrupt_clear(); }
void *service_current_thread(void) { return lcr_thread_self(); }
void service_interrupt(void *thread) { lcr_thread_interrupt(thread); }
