#include "harness/worker/programs/sweeps.h"

#include "faults/stop_signal.h"
#include "harness/worker/defects/place.h"
#include "harness/worker/session.h"

#include <string.h>

enum { ONCE, TWICE };

/* A program's runs are all planned in the worker itself. */
static stop_variant patience = STOP_AFTER_LONG_IDLING;
static uint32_t steps_before_stop;
static uint32_t steps_after_idle_stop;
static uint32_t steps_after_latest_stop;

void share_sweep(const search_limits *limits, phase *now, unsigned forms, uint32_t longest) {
    sweep_cursor *const sweep = &now->sweep;
    const uint32_t parts =
        limits->parts > 1 && (uint64_t)sweep->points * forms > now->budget ? limits->parts : 1;
    sweep->thinning = 1 + sweep->points / (longest * parts);
    sweep->stride = parts * sweep->thinning;
    sweep->nth = 1 + (limits->part + sweep->finished) % parts +
                 parts * rng_below(&now->random, sweep->thinning);
}

static bool is_stop(const fault_arm *arm) { return strcmp(arm->name, STOP_SIGNAL) == 0; }

bool ends_a_daemon(const fault_arm *arm) {
    return is_stop(arm) &&
           (arm->variant == STOP_AFTER_LONG_IDLING || arm->variant == STOP_AFTER_BRIEF_IDLING);
}

bool was_only_stopped_when_idle(void) {
    const shared_state *const shared = session.shared;
    bool is_all = shared->sched.sweep.run.stops_sent > 0;
    for (unsigned i = 0; i < shared->current.faults.count; i++) {
        is_all &= shared->faults.arms[i].strikes == 0 || shared->faults.arms[i].struck_unnumbered;
    }
    return is_all;
}

static bool sweeps_stops(const phase *now) {
    return now->kind == PHASE_SWEEP && now->faults == (fault_set)1 << selected_index(STOP_SIGNAL);
}

static uint32_t common_divisor(uint32_t one, uint32_t other) {
    return other == 0 ? one : common_divisor(other, one % other);
}

/* The same steps in an order that is spread out, so that a sweep cut short has seen all stages. */
static uint32_t scattered(const sweep_cursor *sweep) {
    if (sweep->nth > sweep->points) {
        return sweep->nth;
    }
    const uint32_t first = 1 + (sweep->nth - 1) % sweep->stride;
    const uint32_t count = 1 + (sweep->points - first) / sweep->stride;
    uint32_t leap = 1 + (uint32_t)((uint64_t)count * 618 / 1000);
    while (common_divisor(count, leap) != 1) {
        leap++;
    }
    const uint64_t index = (sweep->nth - first) / sweep->stride;
    return first + (uint32_t)((index + 1) * leap % count) * sweep->stride;
}

static void add_stop(fault_plan *faults, stop_variant variant, uint32_t nth) {
    faults->count -= faults->count == MAX_ARMS;
    faults->arms[faults->count] =
        (fault_arm){.name = STOP_SIGNAL, .nth = nth, .variant = (uint8_t)variant};
    faults->count++;
}

static uint32_t any_step(phase *now, uint32_t count) {
    return 1 + rng_below(&now->random, count > 0 ? count : 1);
}

/* A second arm at step 0 only counts the steps of the shutdown. */
static void plan_swept_stop(phase *now, fault_plan *faults) {
    fault_arm *const first = &faults->arms[0];
    const bool is_twice = first->variant == TWICE;
    first->variant = (uint8_t)patience;
    first->nth = now->sweep.has_counted ? scattered(&now->sweep) : 0;
    add_stop(faults, STOP_AGAIN, is_twice ? any_step(now, steps_after_latest_stop) : 0);
}

static bool plan_paired_stops(phase *now, fault_plan *faults) {
    bool has_first = false;
    for (fault_arm *arm = faults->arms; arm < faults->arms + faults->count; arm++) {
        if (is_stop(arm)) {
            arm->variant = (uint8_t)(has_first ? STOP_AGAIN : patience);
            arm->nth = any_step(now, has_first ? steps_after_latest_stop : steps_before_stop);
            has_first = true;
        }
    }
    return has_first;
}

void plan_stop_signal(phase *now, run_spec *spec) {
    if (selected_index(STOP_SIGNAL) == MAX_SELECTED || !current_lane->controlled) {
        return;
    }
    fault_plan *const faults = &spec->faults;
    if (sweeps_stops(now)) {
        plan_swept_stop(now, faults);
    } else if (!plan_paired_stops(now, faults) && patience != STOP_AT_STEP_ONLY) {
        add_stop(faults, patience, 0);
        if (now->kind == PHASE_PLAIN && faults->count < MAX_ARMS) {
            const bool is_twice = now->runs % 2 == 1 && steps_after_idle_stop > 0;
            add_stop(faults, STOP_AGAIN, is_twice ? any_step(now, steps_after_idle_stop) : 0);
        }
    }
}

/*
 * Once a program has ended by itself, a run of it that does not is a hang. One that repeats itself
 * for good need not be watched at it for long.
 */
static void learn_patience(const run_outcome *outcome, const sweep_run *run) {
    if (outcome->finished && !run->excuses_error) {
        patience = STOP_AT_STEP_ONLY;
    } else if (run->first_stop == SENT_IN_REPETITION && patience == STOP_AFTER_LONG_IDLING) {
        patience = STOP_AFTER_BRIEF_IDLING;
    }
}

void note_stop_signal(phase *now, const run_outcome *outcome) {
    if (selected_index(STOP_SIGNAL) == MAX_SELECTED) {
        return;
    }
    const sweep_run *const run = &session.shared->sched.sweep.run;
    learn_patience(outcome, run);
    const fault_plan *const faults = &outcome->spec->faults;
    for (unsigned i = 0; i < faults->count; i++) {
        const uint32_t steps = outcome->faults->arms[i].calls;
        if (!is_stop(&faults->arms[i]) || faults->arms[i].nth != 0) {
            continue;
        }
        if (faults->arms[i].variant != STOP_AGAIN) {
            steps_before_stop = steps;
            continue;
        }
        steps_after_idle_stop = run->first_stop > SENT_AT_STEP ? steps : steps_after_idle_stop;
        steps_after_latest_stop = steps;
        /* It died at once, so there is no time for a second signal. */
        if (steps == 0 && sweeps_stops(now) && now->sweep.has_counted) {
            now->sweep.form = TWICE;
        }
    }
}

const char *shortfall_of_sweeps(const planner *plan) {
    static place_text words;
    for (const phase *each = plan->phases; each < plan->phases + plan->phase_count; each++) {
        const sweep_cursor *const sweep = &each->sweep;
        if (each->kind != PHASE_SWEEP || (sweep->finished > 0 && sweep->thinning <= 1)) {
            continue;
        }
        const char *const name = selected_name((unsigned)__builtin_ctzll(each->faults));
        if (sweep->finished == 0) {
            PUT_TEXT(words.text,
                     "the sweep of %s over about %u places was not finished. For more, give "
                     "--schedules or more --time",
                     name, sweep->points);
        } else {
            PUT_TEXT(words.text,
                     "the sweep of %s took one in %u of about %u places. For more, raise "
                     "--schedules",
                     name, sweep->thinning, sweep->points);
        }
        return words.text;
    }
    return NULL;
}
