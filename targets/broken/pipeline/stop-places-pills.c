/*
 * @summary The stop places the pills itself, while producers can still queue work.
 * @breaks pipeline.pill-is-last
 * @sources reference/src broken/pipeline/kit/line.c
 */
#include "broken/pipeline/kit/line.h"

static void stop(line *self) {
    for (unsigned i = 0; i < self->config.producers; i++) {
        line_place_pill(self);
    }
}

/* Consumers that leave at a pill can leave a bounded queue full, so this one has no bound. */
static void *start(const lc_flow_config *config) {
    lc_flow_config unbounded = *config;
    unbounded.capacity = LC_UNBOUNDED;
    return config->producers == 1 && config->consumers == 1 ? line_start(&unbounded) : NULL;
}

static bool take_pill(line *self) {
    (void)self;
    return false;
}

const line_steps steps = {.take_pill = take_pill, .stop = stop};

LC_PIPELINE_ADAPTER(.name = "broken/pipeline/stop-places-pills",
                    .limits = LC_ABORTS_ON_NO_MEMORY | LC_ABORTS_ON_NO_THREAD, .start = start,
                    .finish = line_finish, .stop = line_stop);
