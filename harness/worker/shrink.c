#include "harness/worker/shrink.h"

#include "base/memory.h"
#include "harness/worker/defects/cause.h"
#include "harness/worker/trial.h"

#include <stdlib.h>
#include <string.h>

enum {
    TRIES_PER_SHAPE = 150,
    FRESH_PROCESS_TRIES = 200,
    /* On the OS scheduler another defect may strike first. */
    REAL_REPLAYS = 4,
    /* Removing decisions gets stuck in some schedules. Others may shrink further. */
    FRESH_STARTS = 6,
    FEW_PREEMPTIONS = 1
};

static bool is_same_sighting(const laboratory *lab) { return latest_sighting() == lab->wanted; }

static bool try_shape_value(laboratory *lab, unsigned index, uint32_t value) {
    new_trial(lab)->last.shape.values[index] = value;
    if (keep_if(lab, trial_fails(lab))) {
        return true;
    }
    new_trial(lab)->last.shape.values[index] = value;
    return keep_if(lab, trial_fails_in_some_schedule(lab, TRIES_PER_SHAPE, VARY_STRIKES));
}

static void shrink_shape(laboratory *lab) {
    const shape *const current = &lab->best->last.shape;
    for (unsigned index = 0; index < current->count; index++) {
        for (uint32_t value = 0; index < current->count && value < current->values[index];
             value += value / 2 + 1) {
            try_shape_value(lab, index, value);
        }
    }
}

static bool is_simpler(const script *left, const script *right) {
    return left->preemptions != right->preemptions ? left->preemptions < right->preemptions
                                                   : left->decision_count < right->decision_count;
}

static bool try_without(laboratory *lab, uint32_t start, uint32_t count) {
    script *const trial = new_trial(lab);
    const uint32_t end =
        start + count < trial->decision_count ? start + count : trial->decision_count;
    memmove(&trial->decisions[start], &trial->decisions[end],
            (trial->decision_count - end) * sizeof(decision));
    trial->decision_count -= end - start;
    return keep_if(lab, trial_fails(lab) && is_simpler(trial, lab->best));
}

static void shrink_decisions(laboratory *lab) {
    uint32_t chunk = lab->best->decision_count;
    while (chunk > 0 && lab->effort_left > 0) {
        bool shrank = false;
        for (uint32_t start = 0; start < lab->best->decision_count && lab->effort_left > 0;) {
            const bool removed = try_without(lab, start, chunk);
            start += removed ? 0 : chunk;
            shrank |= removed;
        }
        chunk = chunk > 1 ? (chunk + 1) / 2 : shrank;
    }
}

static void start_afresh(laboratory *lab) {
    script *const kept = xcalloc(1, sizeof *kept);
    for (unsigned i = 0; i < FRESH_STARTS && lab->best->preemptions > FEW_PREEMPTIONS; i++) {
        copy_script(kept, lab->best);
        new_trial(lab);
        if (keep_if(lab, trial_fails_in_some_schedule(lab, TRIES_PER_SHAPE, VARY_STRIKES))) {
            shrink_decisions(lab);
        }
        if (!is_simpler(lab->best, kept)) {
            copy_script(lab->best, kept);
        }
    }
    free(kept);
}

void shrink(script *found, uint64_t effort) {
    /* Half is held back, so that a costly shape leaves enough to thin out the decisions. */
    laboratory lab = laboratory_open(found, is_same_sighting, effort / 2);
    lab.wanted = latest_sighting();
    if (!latest_is_generated()) {
        shrink_shape(&lab);
    }
    lab.effort_left += effort / 2;
    shrink_decisions(&lab);
    start_afresh(&lab);
    laboratory_close(&lab);
}

bool reproduces(const script *found) {
    const orders replay = replay_orders(found);
    for (int left = current_lane->controlled ? 1 : REAL_REPLAYS;
         left > 0 && execute(&replay) != STOP_NONE; left--) {
        const failure_mark seen = latest_failure();
        if (is_same_failure(&seen, &found->failure) && seen.symptom == found->failure.symptom) {
            return true;
        }
    }
    return false;
}

/* The target kept state from earlier runs. The same case may well fail from a clean start too. */
static bool find_in_fresh_process(script *found, uint64_t sighting) {
    laboratory lab = laboratory_open(found, is_same_sighting,
                                     (uint64_t)FRESH_PROCESS_TRIES * PROCESS_EFFORT * 4);
    lab.wanted = sighting;
    bool is_found = false;
    for (unsigned i = 0; i < FRESH_PROCESS_TRIES && !is_found; i++) {
        new_trial(&lab);
        is_found = keep_if(&lab, trial_fails_in_some_schedule(&lab, 1, VARY_STRIKES) &&
                                     reproduces(lab.trial));
    }
    laboratory_close(&lab);
    return is_found;
}

static bool fails_after_history(script *found, const run_spec *history, unsigned count) {
    /* Often only the first run, which set things up, or only the latest matters. */
    const unsigned ranges[][2] = {{0, 1}, {count - 1, 1}, {0, count}};
    for (size_t i = 0; i < COUNT_OF(ranges); i++) {
        found->history_count = ranges[i][1];
        memcpy(found->history, history + ranges[i][0], found->history_count * sizeof(run_spec));
        if (reproduces(found)) {
            return true;
        }
    }
    return false;
}

bool isolate_failure(script *found) {
    capture_script(found);
    const uint64_t sighting = latest_sighting();
    const unsigned history_count = session.shared->history_count;
    run_spec *const history = xcalloc(MAX_BATCH, sizeof *history);
    memcpy(history, session.shared->history, history_count * sizeof *history);
    const bool is_reproduced =
        reproduces(found) ||
        (current_lane->controlled &&
         (find_in_fresh_process(found, sighting) ||
          (history_count > 0 && fails_after_history(found, history, history_count))));
    free(history);
    return is_reproduced;
}
