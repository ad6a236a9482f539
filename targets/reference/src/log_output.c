#include "log_output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

static int write_fully(lcr_log_output *output, const char *bytes, size_t size) {
    while (size > 0) {
        const ssize_t written = write(output->file, bytes, size);
        if (written > 0) {
            bytes += written;
            size -= (size_t)written;
            output->torn = size > 0;
            output->written += (size_t)written;
        } else if (written == 0 || errno != EINTR) {
            return written == 0 ? ENOSPC : errno;
        }
    }
    return 0;
}

static int open_file(const char *path) {
    int file;
    do {
        file = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    } while (file < 0 && errno == EINTR);
    return file;
}

static int close_file(void *context) {
    lcr_log_output *const output = context;
    const int file = output->file;
    output->file = -1;
    return close(file) == 0 || errno == EINTR ? 0 : errno;
}

/* If a step fails, the records go on into the file that is open, and the next one tries again. */
static void rotate(lcr_log_output *output) {
    if (!output->is_renamed) {
        sprintf(output->old_path, "%s.%u", output->path,
                output->rotations % output->kept_files + 1);
        if (rename(output->path, output->old_path) != 0) {
            return;
        }
        output->rotations++;
        output->is_renamed = true;
    }
    const int fresh = open_file(output->path);
    if (fresh < 0) {
        return;
    }
    account(output, close_file(output));
    output->file = fresh;
    output->written = 0;
    output->is_renamed = output->torn = false;
}

static int write_file(void *context, const void *line, size_t size) {
    lcr_log_output *const output = context;
    if (output->path != NULL && output->written >= output->rotate_at) {
        rotate(output);
    }
    /* Ends what a full disk left of a line, so that the next record stands on its own. */
    const int error = output->torn ? write_fully(output, "\n", 1) : 0;
    return error != 0 ? error : write_fully(output, line, size);
}

static bool keep_paths(lcr_log_output *output, const char *path) {
    const size_t size = strlen(path) + 1;
    output->path = malloc(2 * size + sizeof ".4294967295");
    if (output->path == NULL) {
        return false;
    }
    output->old_path = stpcpy(output->path, path) + 1;
    return true;
}

lcr_status lcr_log_output_open(lcr_log_output *output, const lcr_logger_config *config) {
    *output = (lcr_log_output){.sink = config->sink,
                               .on_loss = config->on_loss,
                               .loss_context = config->loss_context,
                               .file = -1,
                               .rotate_at = config->rotate_at,
                               .kept_files = config->kept_files};
    if (config->path != NULL) {
        if (config->rotate_at > 0 && !keep_paths(output, config->path)) {
            return LCR_NO_MEMORY;
        }
        output->file = open_file(config->path);
        if (output->file < 0) {
            free(output->path);
            return LCR_IO_ERROR;
        }
        const off_t size = config->rotate_at > 0 ? lseek(output->file, 0, SEEK_END) : 0;
        output->written = size > 0 ? (size_t)size : 0;
        output->sink = (lcr_log_sink){output, write_file, close_file};
    }
    pthread_mutex_init(&output->mutex, NULL);
    return LCR_OK;
}

static void pass_marker(lcr_log_output *output, uint64_t flush) {
    pthread_mutex_lock(&output->mutex);
    output->latest_flushed = flush > output->latest_flushed ? flush : output->latest_flushed;
    lcr_cond_broadcast(&output->flushed);
    pthread_mutex_unlock(&output->mutex);
}

void lcr_log_output_write(lcr_log_record *record) {
    lcr_log_output *const output = record->output;
    if (record->flush != 0) {
        pass_marker(output, record->flush);
    } else {
        account(output, output->sink.write(output->sink.context, record->line, record->size));
    }
    free(record);
}

uint64_t lcr_log_output_begin_flush(lcr_log_output *output) {
    pthread_mutex_lock(&output->mutex);
    const uint64_t flush = ++output->flushes_begun;
    pthread_mutex_unlock(&output->mutex);
    return flush;
}

lcr_status lcr_log_output_await_flush(lcr_log_output *output, uint64_t flush,
                                      lcr_deadline deadline) {
    lcr_status status = LCR_OK;
    pthread_mutex_lock(&output->mutex);
    while (status == LCR_OK && output->latest_flushed < flush) {
        status = lcr_cond_wait(&output->flushed, &output->mutex, deadline);
    }
    pthread_mutex_unlock(&output->mutex);
    return status;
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
    free(output->path);
    pthread_mutex_destroy(&output->mutex);
}
