/* Follows recorded decisions. One that no longer fits is passed over, and not counted as met. */
#include "harness/sched/search/strategy.h"
#include "harness/sched/tree_wide.h"

static const decision *decisions;
static uint32_t decision_count;
TREE_WIDE static uint32_t cursors[MAX_THREADS];

static void begin(const sched_plan *plan, rng *random) {
    (void)random;
    decisions = plan->decisions;
    decision_count = plan->decision_count;
}

static void add_thread(thread *added, rng *random) {
    (void)random;
    uint32_t cursor = 0;
    while (cursor < decision_count && decisions[cursor].thread < added->id) {
        cursor++;
    }
    cursors[added->seat] = cursor;
}

static const decision *due_decision(thread *self) {
    uint32_t *const cursor = &cursors[self->seat];
    for (; *cursor < decision_count; ++*cursor) {
        const decision *const next = &decisions[*cursor];
        if (next->thread != self->id || next->count > self->decisions) {
            break;
        }
        if (next->count == self->decisions) {
            ++*cursor;
            return next;
        }
    }
    return NULL;
}

static thread *pick_thread(const thread_choice *choice, rng *random) {
    (void)random;
    const decision *const due = due_decision(choice->self);
    for (unsigned i = 0; due != NULL && i < choice->count; i++) {
        if (choice->candidates[i]->id == due->value) {
            sched.record->followed++;
            return choice->candidates[i];
        }
    }
    return choice->fallback;
}

static unsigned pick_value(thread *self, unsigned count) {
    const decision *const due = due_decision(self);
    if (due == NULL || due->value >= count) {
        return 0;
    }
    sched.record->followed++;
    return due->value;
}

const strategy replay_strategy = {.name = "replay",
                                  .begin = begin,
                                  .add_thread = add_thread,
                                  .pick_thread = pick_thread,
                                  .pick_value = pick_value};
