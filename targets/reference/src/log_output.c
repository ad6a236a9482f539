#include "log_output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int write_fully(lcr_log_output *output, const char *bytes, size_t size) {
    while (size > 0) {
        const ssize_t written = write(output->file, bytes, size);
        if (written > 0) {
            bytes += written;
            size -= (size_t)written;
            output->torn = size > 0;
        } else if (written == 0 || errno != EINTR) {
            return written == 0 ? ENOSPC : errno;
        }
    }
    return 0;
}

static int write_file(void *context, const void *line, size_t size) {
    lcr_log_output *const output = context;
    /* Ends what a full disk left of a line, so that the next record stands on its own. */
    const int error = output->torn ? write_fully(output, "\n", 1) : 0;
    return error != 0 ? error : write_fully(output, line, size);
}

static int close_file(void *context) {
    lcr_log_output *const output = context;
    const int file = output->file;
    output->file = -1;
    return close(file) == 0 || errno == EINTR ? 0 : errno;
}

lcr_status lcr_log_output_open(lcr_log_output *output, const lcr_logger_config *config) {
    *output = (lcr_log_output){.sink = config->sink,
                               .on_loss = config->on_loss,
                               .loss_context = config->loss_context,
                               .file = -1};
    if (config->path != NULL) {
        do {
            output->file = open(config->path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
        } while (output->file < 0 && errno == EINTR);
        if (output->file < 0) {
            return LCR_IO_ERROR;
        }
        output->sink = (lcr_log_sink){output, write_file, close_file};
    }
    pthread_mutex_init(&output->mutex, NULL);
    return LCR_OK;
}

static void account(lcr_log_output *output, int error) {
    if (error != 0) {
        pthread_mutex_lock(&output->mutex);
        output->losses++;
        pthread_mutex_unlock(&output->mutex);
        if (output->on_loss != NULL) {
            output->on_loss(output->loss_context, error);
        } else if (!output->failing) {
            fprintf(stderr, "lcr: log records are being lost: %s\n", strerror(error));
        }
    }
    output->failing = error != 0;
}

void lcr_log_output_write(lcr_log_record *record) {
    lcr_log_output *const output = record->output;
    account(output, output->sink.write(output->sink.context, record->line, record->size));
    free(record);
}

void lcr_log_output_close(lcr_log_output *output) {
    if (output->sink.close != NULL) {
        account(output, output->sink.close(output->sink.context));
    }
}

void lcr_log_output_destroy(lcr_log_output *output) {
    if (output->file >= 0) {
        close(output->file);
    }
    pthread_mutex_destroy(&output->mutex);
}
