#include "log_writer.h"

#include <stdlib.h>
#include <string.h>

enum { DEFAULT_CAPACITY = 1024 };

struct lcr_logger {
    const lcr_log_writer_ops *ops;
    void *writer;
    lcr_log_output output;
};

lcr_status lcr_logger_create(lcr_logger **logger, const lcr_logger_config *config) {
    *logger = NULL;
    if ((config->path == NULL) == (config->sink.write == NULL) ||
        (config->rotate_at > 0 && config->kept_files == 0) ||
        (config->form != LCR_LOG_RESERVING && config->form != LCR_LOG_ON_EXECUTOR)) {
        return LCR_INVALID;
    }
    lcr_logger *const self = malloc(sizeof *self);
    if (self == NULL) {
        return LCR_NO_MEMORY;
    }
    self->ops = config->form == LCR_LOG_RESERVING ? &lcr_reserving_writer : &lcr_executor_writer;
    lcr_status status = lcr_log_output_open(&self->output, config);
    if (status == LCR_OK) {
        status = self->ops->start(&self->writer, &self->output,
                                  config->capacity != 0 ? config->capacity : DEFAULT_CAPACITY);
        if (status == LCR_OK) {
            *logger = self;
            return LCR_OK;
        }
        lcr_log_output_destroy(&self->output);
    }
    free(self);
    return status;
}

void lcr_logger_destroy(lcr_logger *logger) {
    if (logger != NULL) {
        logger->ops->shutdown(logger->writer);
        logger->ops->destroy(logger->writer);
        lcr_log_output_destroy(&logger->output);
        free(logger);
    }
}

lcr_status lcr_log(lcr_logger *logger, const char *text, lcr_deadline deadline) {
    const size_t size = strlen(text) + 1;
    lcr_log_record *const record = malloc(sizeof *record + size);
    if (record == NULL) {
        return LCR_NO_MEMORY;
    }
    *record = (lcr_log_record){.output = &logger->output, .size = size};
    memcpy(record->line, text, size);
    record->line[size - 1] = '\n';
    const lcr_status status = logger->ops->put(logger->writer, record, deadline);
    if (status != LCR_OK) {
        free(record);
    }
    return status;
}

lcr_status lcr_logger_flush(lcr_logger *logger, lcr_deadline deadline) {
    lcr_log_record *const marker = malloc(sizeof *marker);
    if (marker == NULL) {
        return LCR_NO_MEMORY;
    }
    const uint64_t flush = lcr_log_output_begin_flush(&logger->output);
    *marker = (lcr_log_record){.output = &logger->output, .flush = flush};
    const lcr_status status = logger->ops->put(logger->writer, marker, deadline);
    if (status == LCR_OK) {
        return lcr_log_output_await_flush(&logger->output, flush, deadline);
    }
    free(marker);
    return status == LCR_CLOSED ? logger->ops->await(logger->writer, deadline) : status;
}

void lcr_logger_shutdown(lcr_logger *logger) { logger->ops->shutdown(logger->writer); }

lcr_status lcr_logger_stop(lcr_logger *logger, lcr_deadline deadline) {
    lcr_logger_shutdown(logger);
    return logger->ops->await(logger->writer, deadline);
}

uint64_t lcr_logger_losses(lcr_logger *logger) {
    pthread_mutex_lock(&logger->output.mutex);
    const uint64_t losses = logger->output.losses;
    pthread_mutex_unlock(&logger->output.mutex);
    return losses;
}
