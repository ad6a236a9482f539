/* Follows recorded decisions. One that no longer fits is passed over, and not counted as met. */
#include "harness/sched/strategy.h"

static const decision *decisions;
static uint32_t decision_count;

static void begin(const sched_plan *plan, rng *random) {
    (void)random;
    decisions = plan->decisions;
    decision_count = plan->decision_count;
}

static void add_thread(thread *added, rng *random) {
    (void)random;
    added->replay_cursor = 0;
    while (added->replay_cursor < decision_count &&
           decisions[added->replay_cursor].thread < added->id) {
        added->replay_cursor++;
    }
}

static const decision *due_decision(thread *self) {
    for (; self->replay_cursor < decision_count; self->replay_cursor++) {
        const decision *const next = &decisions[self->replay_cursor];
        if (next->thread != self->id || next->count > self->decisions) {
            break;
        }
        if (next->count == self->decisions) {
            self->replay_cursor++;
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
