/*
 * Probabilistic concurrency testing (Burckhardt et al., 2010). The thread of highest priority runs,
 * and at a few random steps the running thread drops to the lowest.
 */
#include "harness/sched/search/strategy.h"
#include "harness/sched/tree_wide.h"

enum { MAX_CHANGE_POINTS = 4 };

static uint32_t change_points[MAX_CHANGE_POINTS];
static unsigned change_count;
TREE_WIDE static uint32_t choices_seen;

static void begin(const sched_plan *plan, rng *random) {
    change_count = rng_below(random, MAX_CHANGE_POINTS + 1);
    for (unsigned i = 0; i < change_count; i++) {
        change_points[i] = rng_below(random, plan->expected_choices + 1);
    }
    choices_seen = 0;
}

static thread *pick_thread(const thread_choice *choice, rng *random) {
    (void)random;
    const uint32_t now = sched.record->figures.choices;
    for (unsigned i = 0; i < change_count; i++) {
        if (change_points[i] > choices_seen && change_points[i] <= now) {
            give_lowest_priority(choice->self);
        }
    }
    choices_seen = now;
    return highest_priority(choice);
}

const strategy pct_strategy = {
    .name = "pct", .begin = begin, .add_thread = give_random_priority, .pick_thread = pick_thread};
