#include "broken/pipeline/kit/line.h"

#include <stdlib.h>

#define STEP(name, correct) (steps.name ? steps.name : (correct))

void line_place_pill(line *self) { lcr_queue_put_uninterruptibly(self->queue, PILL, LCR_NEVER); }

static void end_producer(line *self, int error) {
    (void)error;
    line_place_pill(self);
}

static int produce(void *argument) {
    line *self = argument;
    unsigned number = atomic_fetch_add(&self->producers_begun, 1);
    int error = 0;
    void *item = NULL;
    while (!atomic_load(&self->stopping) &&
           (error = lc_flow_produce(self->config.flow, number, &item)) == 0 && item) {
        if (lcr_queue_put(self->queue, item, LCR_NEVER) != LCR_OK) {
            lc_flow_refused(item);
        }
    }
    STEP(end_producer, end_producer)(self, error);
    return 0;
}

static bool take_pill(line *self) {
    if (atomic_fetch_add(&self->pills_taken, 1) + 1 == self->config.producers) {
        lcr_queue_close(self->queue);
    }
    return true;
}

static int consume(void *argument) {
    line *self = argument;
    void *item = NULL;
    while (lcr_queue_take(self->queue, &item, LCR_NEVER) == LCR_OK) {
        if (item != PILL) {
            lc_flow_consume(item);
        } else if (!STEP(take_pill, take_pill)(self)) {
            break;
        }
    }
    return 0;
}

void *line_start(const lc_flow_config *config) {
    unsigned threads = config->producers + config->consumers;
    if (threads > LINE_MAX_THREADS) {
        return NULL;
    }
    line *self = calloc(1, sizeof *self);
    if (!self || !(self->queue = lcr_queue_create(config->capacity))) {
        abort();
    }
    self->config = *config;
    for (unsigned i = 0; i < threads; i++) {
        lcr_guest body = i < config->producers ? produce : consume;
        if (lcr_thread_start(&self->threads[i], NULL, body, self) != LCR_OK) {
            abort();
        }
    }
    return self;
}

static void interrupt_producers(line *self) {
    for (unsigned i = 0; i < self->config.producers; i++) {
        lcr_thread_interrupt(self->threads[i]);
    }
}

void line_stop(void *self) {
    atomic_store(&((line *)self)->stopping, true);
    STEP(stop, interrupt_producers)(self);
}

void line_finish(void *argument) {
    line *self = argument;
    for (unsigned i = 0; i < self->config.producers + self->config.consumers; i++) {
        lcr_thread_join_uninterruptibly(self->threads[i], LCR_NEVER);
        lcr_thread_release(self->threads[i]);
    }
    lcr_queue_destroy(self->queue);
    free(self);
}
