/*
 * @summary A producer that fails leaves without placing its pill.
 * @breaks pipeline.pill-survives
 * @fault task-throws
 * @sources reference/src broken/pipeline/kit/line.c
 */
#include "broken/pipeline/kit/line.h"

static void end_producer(line *self, int error) {
    if (error == 0) {
        line_place_pill(self);
    }
}

const line_steps steps = {.end_producer = end_producer};

BROKEN_PIPELINE("broken/pipeline/no-pill-after-error");
