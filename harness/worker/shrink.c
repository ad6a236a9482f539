#include "harness/worker/shrink.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    REAL_TRIES = 20000,
    TRIES_PER_SHAPE = 150,
    FRESH_PROCESS_TRIES = 200,
    /* Removing decisions gets stuck in some schedules. Others may shrink further. */
    FRESH_STARTS = 6,
    FEW_PREEMPTIONS = 1
};

typedef struct shrinker {
    script *best;
    script *trial;
    uint64_t effort_left;
    uint64_t searches;
} shrinker;

orders replay_orders(const script *played) {
    return (orders){
        .played = played, .tries = current_lane->controlled ? 1 : REAL_TRIES, .traced = true};
}

static void copy_script(script *to, const script *from) {
    memcpy(to, from, offsetof(script, history));
    memcpy(to->history, from->history, from->history_count * sizeof(run_spec));
    to->last = from->last;
    to->preemptions = from->preemptions;
    to->decision_count = from->decision_count;
    memcpy(to->decisions, from->decisions, from->decision_count * sizeof(decision));
}

static bool fails_alike(const orders *given) {
    execute(given);
    const failure_mark seen = latest_failure();
    return is_same_failure(&seen, &given->played->failure);
}

static bool pay_for(shrinker *state, const orders *given) {
    if (state->effort_left == 0) {
        return false;
    }
    const bool fails = fails_alike(given);
    const uint64_t cost = session.shared->effort;
    state->effort_left -= cost < state->effort_left ? cost : state->effort_left;
    if (fails) {
        capture_script(state->trial);
    }
    return fails;
}

/* If the trial fails alike, it becomes the run that did: only the decisions that were met stay. */
static bool trial_fails(shrinker *state) {
    return pay_for(state, &(orders){.played = state->trial});
}

static bool trial_fails_in_some_schedule(shrinker *state, unsigned tries) {
    const orders search = {
        .played = state->trial, .tries = tries, .varies = true, .seed = ++state->searches};
    return pay_for(state, &search) && (session.shared->history_count == 0 || trial_fails(state));
}

static script *new_trial(shrinker *state) {
    copy_script(state->trial, state->best);
    return state->trial;
}

static bool keep_if(shrinker *state, bool is_better) {
    if (is_better) {
        copy_script(state->best, state->trial);
    }
    return is_better;
}

static void shrink_faults(shrinker *state) {
    for (unsigned arm = state->best->last.faults.count; arm-- > 0;) {
        fault_plan *faults = &new_trial(state)->last.faults;
        memmove(&faults->arms[arm], &faults->arms[arm + 1],
                (--faults->count - arm) * sizeof(fault_arm));
        if (keep_if(state, trial_fails(state))) {
            continue;
        }
        faults = &new_trial(state)->last.faults;
        if (faults->arms[arm].persistent) {
            faults->arms[arm].persistent = false;
            keep_if(state, trial_fails(state));
        }
    }
}

static bool try_shape_value(shrinker *state, unsigned index, uint32_t value) {
    new_trial(state)->last.shape.values[index] = value;
    if (keep_if(state, trial_fails(state))) {
        return true;
    }
    new_trial(state)->last.shape.values[index] = value;
    return keep_if(state, trial_fails_in_some_schedule(state, TRIES_PER_SHAPE));
}

static void shrink_shape(shrinker *state) {
    const shape *const current = &state->best->last.shape;
    for (unsigned index = 0; index < current->count; index++) {
        for (uint32_t value = 0; index < current->count && value < current->values[index];
             value += value / 2 + 1) {
            try_shape_value(state, index, value);
        }
    }
}

static bool is_simpler(const script *left, const script *right) {
    return left->preemptions != right->preemptions ? left->preemptions < right->preemptions
                                                   : left->decision_count < right->decision_count;
}

static bool try_without(shrinker *state, uint32_t start, uint32_t count) {
    script *const trial = new_trial(state);
    const uint32_t end =
        start + count < trial->decision_count ? start + count : trial->decision_count;
    memmove(&trial->decisions[start], &trial->decisions[end],
            (trial->decision_count - end) * sizeof(decision));
    trial->decision_count -= end - start;
    return keep_if(state, trial_fails(state) && is_simpler(trial, state->best));
}

static void shrink_decisions(shrinker *state) {
    uint32_t chunk = state->best->decision_count;
    while (chunk > 0 && state->effort_left > 0) {
        bool shrank = false;
        for (uint32_t start = 0; start < state->best->decision_count && state->effort_left > 0;) {
            const bool removed = try_without(state, start, chunk);
            start += removed ? 0 : chunk;
            shrank |= removed;
        }
        chunk = chunk > 1 ? (chunk + 1) / 2 : shrank;
    }
}

static void start_afresh(shrinker *state) {
    script *const kept = xcalloc(1, sizeof *kept);
    for (unsigned i = 0; i < FRESH_STARTS && state->best->preemptions > FEW_PREEMPTIONS; i++) {
        copy_script(kept, state->best);
        new_trial(state);
        if (keep_if(state, trial_fails_in_some_schedule(state, TRIES_PER_SHAPE))) {
            shrink_decisions(state);
        }
        if (!is_simpler(state->best, kept)) {
            copy_script(state->best, kept);
        }
    }
    free(kept);
}

static void shrink(shrinker *state) {
    /* Half is held back, so that a costly shape leaves enough to thin out the decisions. */
    const uint64_t reserve = state->effort_left / 2;
    state->effort_left -= reserve;
    shrink_faults(state);
    shrink_shape(state);
    state->effort_left += reserve;
    shrink_decisions(state);
    shrink_faults(state);
    start_afresh(state);
}

/* The target kept state from earlier runs. The same case may well fail from a clean start too. */
static bool find_in_fresh_process(shrinker *state) {
    state->effort_left = (uint64_t)FRESH_PROCESS_TRIES * PROCESS_EFFORT * 4;
    for (unsigned i = 0; i < FRESH_PROCESS_TRIES; i++) {
        new_trial(state);
        if (keep_if(state, trial_fails_in_some_schedule(state, 1))) {
            return true;
        }
    }
    return false;
}

static bool fails_after_history(script *found, const run_spec *history, unsigned count) {
    /* Often only the first run, which set things up, or only the latest matters. */
    const unsigned ranges[][2] = {{0, 1}, {count - 1, 1}, {0, count}};
    for (size_t i = 0; i < COUNT_OF(ranges); i++) {
        found->history_count = ranges[i][1];
        memcpy(found->history, history + ranges[i][0], found->history_count * sizeof(run_spec));
        const orders replay = replay_orders(found);
        if (fails_alike(&replay)) {
            return true;
        }
    }
    return false;
}

static bool reproduces(const script *found) {
    const orders replay = replay_orders(found);
    return fails_alike(&replay);
}

bool isolate_failure(script *found, uint64_t effort) {
    capture_script(found);
    if (!current_lane->controlled) {
        return reproduces(found);
    }
    const unsigned history_count = session.shared->history_count;
    run_spec *const history = xcalloc(MAX_BATCH, sizeof *history);
    memcpy(history, session.shared->history, history_count * sizeof *history);
    script *const original = xcalloc(2, sizeof *original);
    copy_script(original, found);

    shrinker state = {.best = found, .trial = original + 1};
    bool is_reproduced = false;
    if (fails_alike(&(orders){.played = found}) || find_in_fresh_process(&state)) {
        state.effort_left = effort;
        shrink(&state);
        is_reproduced = reproduces(found);
    }
    if (!is_reproduced) {
        copy_script(found, original);
        is_reproduced = reproduces(found) ||
                        (history_count > 0 && fails_after_history(found, history, history_count));
    }
    free(original);
    free(history);
    return is_reproduced;
}
