/* Each record is a task of an executor with one worker, whose last act closes the output. */
#include "log_writer.h"

#include <lcr/executor.h>

#include <stdlib.h>

typedef struct writer {
    lcr_executor *executor;
    lcr_log_output *output; /* set once the worker runs, so that a failed start closes nothing */
} writer;

static int write_record(void *record) {
    lcr_log_output_write(record);
    return 0;
}

static int close_output(void *argument) {
    const writer *const self = argument;
    if (self->output != NULL) {
        lcr_log_output_close(self->output);
    }
    return 0;
}

static void destroy(void *argument) {
    writer *const self = argument;
    lcr_executor_destroy(self->executor);
    free(self);
}

static lcr_status start(void **started, lcr_log_output *output, size_t capacity) {
    writer *const self = calloc(1, sizeof *self);
    if (self == NULL) {
        return LCR_NO_MEMORY;
    }
    const lcr_executor_config config = {.core_size = 1,
                                        .capacity = capacity,
                                        .when_full = LCR_FULL_BLOCK,
                                        .threads = {.name = "logger", .daemon = LCR_DAEMON},
                                        .hooks = {.context = self, .terminated = close_output}};
    lcr_status status = lcr_executor_create(&self->executor, &config);
    if (status == LCR_OK) {
        status = lcr_executor_prestart(self->executor);
    }
    if (status == LCR_OK) {
        self->output = output;
        *started = self;
    } else {
        destroy(self);
    }
    return status;
}

static lcr_status put(void *argument, lcr_log_record *record, lcr_deadline deadline) {
    const writer *const self = argument;
    const lcr_task task = {.run = write_record, .argument = record};
    return lcr_executor_execute(self->executor, &task, deadline);
}

static void shut_down(void *argument) {
    const writer *const self = argument;
    lcr_executor_shutdown(self->executor);
}

static lcr_status await(void *argument, lcr_deadline deadline) {
    const writer *const self = argument;
    return lcr_executor_await_termination(self->executor, deadline);
}

const lcr_log_writer_ops lcr_executor_writer = {start, put, shut_down, await, destroy};
