/*
 * @summary A producer that is interrupted while it places its pill does not try again.
 * @breaks pipeline.pill-survives
 * @sources reference/src broken/pipeline/kit/line.c
 */
#include "broken/pipeline/kit/line.h"

static void end_producer(line *self, int error) {
    (void)error;
    lcr_queue_put(self->queue, PILL, LCR_NEVER);
}

const line_steps steps = {.end_producer = end_producer};

BROKEN_PIPELINE("broken/pipeline/pill-not-retried");
