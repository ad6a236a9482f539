/*
 * A producer reserves its right to queue a record under the lock, and waits for room outside it.
 * After a stop, whoever gives back the last reservation closes the queue, and that ends the writer.
 */
#include "log_writer.h"

#include <lcr/queue.h>
#include <lcr/thread.h>

#include <stdlib.h>

typedef struct writer {
    lcr_log_output *output;
    lcr_queue *queue;
    lcr_thread *thread;
    pthread_mutex_t mutex;
    size_t reservations; /* guarded by mutex */
    bool stopped;        /* guarded by mutex */
} writer;

static int write_records(void *argument) {
    const writer *const self = argument;
    void *record = NULL;
    while (lcr_queue_take_uninterruptibly(self->queue, &record, LCR_NEVER) == LCR_OK) {
        lcr_log_output_write(record);
    }
    lcr_log_output_close(self->output);
    return 0;
}

static void destroy(void *argument) {
    writer *const self = argument;
    if (self->thread != NULL) {
        lcr_thread_join_uninterruptibly(self->thread, LCR_NEVER);
        lcr_thread_release(self->thread);
    }
    lcr_queue_destroy(self->queue);
    pthread_mutex_destroy(&self->mutex);
    free(self);
}

static lcr_status start(void **started, lcr_log_output *output, size_t capacity) {
    writer *const self = malloc(sizeof *self);
    if (self == NULL) {
        return LCR_NO_MEMORY;
    }
    *self = (writer){.output = output, .queue = lcr_queue_create(capacity)};
    pthread_mutex_init(&self->mutex, NULL);
    const lcr_thread_options options = {.name = "logger", .daemon = LCR_DAEMON};
    const lcr_status status = self->queue != NULL
                                  ? lcr_thread_start(&self->thread, &options, write_records, self)
                                  : LCR_NO_MEMORY;
    if (status == LCR_OK) {
        *started = self;
    } else {
        destroy(self);
    }
    return status;
}

/* The caller holds the mutex. */
static void close_if_settled(const writer *self) {
    if (self->stopped && self->reservations == 0) {
        lcr_queue_close(self->queue);
    }
}

static lcr_status put(void *argument, lcr_log_record *record, lcr_deadline deadline) {
    writer *const self = argument;
    pthread_mutex_lock(&self->mutex);
    const bool reserved = !self->stopped;
    self->reservations += reserved;
    pthread_mutex_unlock(&self->mutex);
    if (!reserved) {
        return LCR_CLOSED;
    }

    const lcr_status status = lcr_queue_put(self->queue, record, deadline);

    pthread_mutex_lock(&self->mutex);
    self->reservations--; /* also after a failed put, or the stop would wait for ever */
    close_if_settled(self);
    pthread_mutex_unlock(&self->mutex);
    return status;
}

static void shut_down(void *argument) {
    writer *const self = argument;
    pthread_mutex_lock(&self->mutex);
    self->stopped = true;
    close_if_settled(self);
    pthread_mutex_unlock(&self->mutex);
}

static lcr_status await(void *argument, lcr_deadline deadline) {
    const writer *const self = argument;
    return lcr_thread_join(self->thread, deadline);
}

const lcr_log_writer_ops lcr_reserving_writer = {start, put, shut_down, await, destroy};
