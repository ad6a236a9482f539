/* What the strategies that go by priority share. */
#include "harness/sched/search/strategy.h"
#include "harness/sched/tree_wide.h"

TREE_WIDE static uint64_t priorities[MAX_THREADS];
TREE_WIDE static uint64_t lowest_priority;

void priorities_begin(void) { lowest_priority = UINT32_MAX; }

void give_random_priority(thread *subject, rng *random) {
    priorities[subject->seat] = rng_next(random) | UINT64_C(1) << 63;
}

void give_lowest_priority(thread *subject) { priorities[subject->seat] = --lowest_priority; }

thread *highest_priority(const thread_choice *choice) {
    thread *best = choice->candidates[0];
    for (unsigned i = 1; i < choice->count; i++) {
        best = priorities[choice->candidates[i]->seat] > priorities[best->seat]
                   ? choice->candidates[i]
                   : best;
    }
    return best;
}
