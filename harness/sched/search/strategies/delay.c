/*
 * Picks a few places in the code, and holds back a thread that reaches one until the others have
 * run. A window for a race is a place, and a run has far fewer places than steps.
 */
#include "harness/sched/search/strategy.h"

static uint64_t salt;
static uint32_t places_per_pick;
static uint32_t visits_per_delay;

static void begin(const sched_plan *plan, rng *random) {
    (void)plan;
    salt = rng_next(random);
    places_per_pick = 2U << rng_below(random, 4);
    visits_per_delay = 1 + rng_below(random, 2);
}

static thread *pick_thread(const thread_choice *choice, rng *random) {
    const step *const next = &choice->self->next;
    const uint32_t place = page_offset(next->site) << 8 | next->kind;
    if (choice->fallback != choice->self) {
        give_random_priority(choice->self, random);
    } else if (hash_mix(salt, place) % places_per_pick == 0 &&
               rng_below(random, visits_per_delay) == 0) {
        give_lowest_priority(choice->self);
    }
    return highest_priority(choice);
}

const strategy delay_strategy = {.name = "delay",
                                 .begin = begin,
                                 .add_thread = give_random_priority,
                                 .pick_thread = pick_thread};
