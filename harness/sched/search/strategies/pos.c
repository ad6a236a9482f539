/*
 * Partial order sampling (Yuan et al., 2018). Each pending step has a random priority, which is
 * drawn again whenever a step that races with it is taken.
 */
#include "harness/sched/search/strategy.h"

static void begin(const sched_plan *plan, rng *random) {
    (void)plan;
    (void)random;
}

static bool only_reads(const step *next) {
    return next->kind == STEP_READ || next->kind == STEP_ATOMIC_READ;
}

static bool races(const step *left, const step *right) {
    return left->object != NULL && left->object == right->object &&
           !(only_reads(left) && only_reads(right));
}

static thread *pick_thread(const thread_choice *choice, rng *random) {
    give_random_priority(choice->self, random);
    thread *const chosen = highest_priority(choice);
    for (unsigned i = 0; i < choice->count; i++) {
        if (races(&chosen->next, &choice->candidates[i]->next)) {
            give_random_priority(choice->candidates[i], random);
        }
    }
    return chosen;
}

const strategy pos_strategy = {
    .name = "pos", .begin = begin, .add_thread = give_random_priority, .pick_thread = pick_thread};
