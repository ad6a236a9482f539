/* Switches to any thread at random, in some runs at every step and in others rarely. */
#include "harness/sched/search/strategy.h"

static uint32_t steps_per_draw;

static void begin(const sched_plan *plan, rng *random) {
    (void)plan;
    steps_per_draw = 1U << rng_below(random, 6);
}

static thread *pick_thread(const thread_choice *choice, rng *random) {
    if (choice->fallback == choice->self && rng_below(random, steps_per_draw) != 0) {
        return choice->self;
    }
    return choice->candidates[rng_below(random, choice->count)];
}

const strategy random_strategy = {.name = "random", .begin = begin, .pick_thread = pick_thread};
