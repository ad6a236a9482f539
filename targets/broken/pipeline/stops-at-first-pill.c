/*
 * @summary A consumer leaves at the first pill, which suits only one producer and one consumer.
 * @breaks pipeline.counts-pills
 * @sources reference/src broken/pipeline/kit/line.c
 */
#include "broken/pipeline/kit/line.h"

static bool take_pill(line *self) {
    (void)self;
    return false;
}

const line_steps steps = {.take_pill = take_pill};

BROKEN_PIPELINE("broken/pipeline/stops-at-first-pill");
