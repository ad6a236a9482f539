#include "harness/worker/shrink_history.h"

#include "harness/worker/trial.h"

#include <string.h>

enum { LEAST_TRIES = 6, MOST_TRIES = 160, PATIENCE = 5, ITEM_BYTES = 4 };

typedef struct cutter {
    laboratory lab;
    unsigned start; /* of the steps, among the shape's values */
    unsigned tries; /* schedules for each smaller history */
} cutter;

/*
 * The symptom of a hang is told from all that was called before, needless calls included. So any
 * hang will do, and the smallest history names the defect.
 */
static bool is_alike(const laboratory *lab) {
    const failure_mark seen = latest_failure();
    const failure_mark *const wanted = &lab->best->failure;
    return seen.kind == wanted->kind && (seen.kind == STOP_HANG || seen.symptom == wanted->symptom);
}

/* Other calls shift every step, so the old decisions are of no use. */
static bool keep_if_failing(cutter *self) {
    const bool fails = trial_fails_in_some_schedule(&self->lab, self->tries, VARY_STRIKES);
    if (fails) {
        const unsigned wanted = (self->tries + PATIENCE * self->lab.tries_made) / 2;
        self->tries = wanted < LEAST_TRIES  ? LEAST_TRIES
                      : wanted > MOST_TRIES ? MOST_TRIES
                                            : wanted;
    }
    return keep_if(&self->lab, fails);
}

static unsigned step_count(const cutter *self) {
    const unsigned count = self->lab.best->last.shape.count;
    return count > self->start ? count - self->start : 0;
}

static bool try_without(cutter *self, unsigned first, unsigned count) {
    shape *const smaller = &new_trial(&self->lab)->last.shape;
    uint32_t *const gap = smaller->values + self->start + first;
    memmove(gap, gap + count, (step_count(self) - first - count) * sizeof *gap);
    smaller->count -= count;
    return keep_if_failing(self);
}

static bool drop_steps(cutter *self, unsigned chunk) {
    bool shrank = false;
    for (unsigned first = 0; first < step_count(self) && self->lab.effort_left > 0;) {
        const unsigned left = step_count(self) - first;
        const bool is_dropped = try_without(self, first, chunk < left ? chunk : left);
        first += is_dropped ? 0 : chunk;
        shrank |= is_dropped;
    }
    return shrank;
}

static bool try_masked(cutter *self, unsigned from, unsigned to, uint32_t mask) {
    shape *const plainer = &new_trial(&self->lab)->last.shape;
    bool differs = false;
    for (unsigned i = from; i < to && i < plainer->count; i++) {
        differs |= (plainer->values[i] & mask) != 0;
        plainer->values[i] &= ~mask;
    }
    return !differs || keep_if_failing(self);
}

/* All at once if it can be, since each try costs a process. */
static void clear_bits(cutter *self, unsigned from, unsigned to, uint32_t mask) {
    if (!try_masked(self, from, to, mask) && to - from > 1) {
        for (unsigned i = from; i < to; i++) {
            try_masked(self, i, i + 1, mask);
        }
    }
}

void shrink_history(script *found, uint64_t effort) {
    cutter self = {.lab = laboratory_open(found, is_alike, effort),
                   .start = session.shared->scenario.sequence_start,
                   .tries = MOST_TRIES / 2};
    /* This shows how rare the failure is. */
    new_trial(&self.lab);
    keep_if_failing(&self);
    self.tries = self.lab.tries_made > 1 ? self.tries : LEAST_TRIES;
    for (unsigned chunk = step_count(&self) / 2; chunk > 1; chunk /= 2) {
        drop_steps(&self, chunk);
    }
    drop_steps(&self, 1);
    clear_bits(&self, 0, self.start, UINT32_MAX);
    for (unsigned byte = ITEM_BYTES - 1; byte > 0; byte--) {
        clear_bits(&self, self.start, self.start + step_count(&self), 0xffU << 8 * byte);
    }
    while (drop_steps(&self, 1)) {
    }
    laboratory_close(&self.lab);
}
