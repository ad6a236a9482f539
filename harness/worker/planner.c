#include "harness/worker/planner.h"

#include "harness/rules/catalogue.h"
#include "harness/rules/target.h"
#include "harness/sched/real.h"
#include "harness/worker/programs/sweeps.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

enum {
    /* A default budget also ends when its runs average this effort, which is about a millisecond.
     */
    EFFORT_PER_RUN = 30000,
    MOST_RUNS_WITHOUT_NEWS = 120,
    MOST_BARREN_RUNS = 12,
    /* A failure takes the budget of the runs that its time would have bought. */
    USUAL_RUN_EFFORT = 6000,
    RUNS_PER_RESTART = 48,
    RUNS_PER_RUN_GIVEN_UP = 12,
    LEAST_FAILURES = 2,
    /* The first sweep goes on to every site, unless failures such as endless spins cost this. */
    MOST_FAILED_EFFORT_IN_SWEEP = 24000000,
    LEAST_SLOW_RUNS = 3,
    LEAST_BUDGET_FOR_PAIRS = 50,
    /* A longer sweep takes every n-th call, from a random start. */
    LONGEST_SWEEP = 400
};

/* Where time is real, one slow target call can make a run take seconds. */
#define LONGEST_REAL_PHASE (SECOND / 2)

static fault_set only(unsigned index) { return (fault_set)1 << index; }

static unsigned size_of(fault_set set) { return (unsigned)__builtin_popcountll(set); }

static unsigned first_of(fault_set set) { return (unsigned)__builtin_ctzll(set); }

static unsigned any_of(fault_set set, rng *random) {
    for (uint32_t skipped = rng_below(random, size_of(set)); skipped > 0; skipped--) {
        set &= set - 1;
    }
    return first_of(set);
}

static void add_phase(planner *plan, phase_kind kind, const lc_scenario *scenario, fault_set faults,
                      uint64_t budget) {
    /* Each draws from its own stream, so that one cut short does not change the others. */
    plan->phases[plan->phase_count] =
        (phase){.kind = kind,
                .scenario = scenario,
                .faults = faults,
                .budget = budget > 0 ? budget : 1,
                .random = {hash_mix(plan->limits.seed, plan->phase_count)},
                .expected_choices = 100};
    plan->phase_count++;
}

static phase *current_phase(planner *plan) { return &plan->phases[plan->current]; }

static void add_scenario(planner *plan, const lc_scenario *scenario) {
    const search_limits *const limits = &plan->limits;
    const unsigned percent = lc_effort_of(scenario);
    const uint64_t budget = limits->schedules > 0 ? limits->schedules
                            : limits->time_ns > 0 ? UINT32_MAX
                                                  : (uint64_t)current_lane->budget * percent / 100;
    const fault_set swept =
        swept_faults(scenario) | (scenario->sweeps_moments ? only(selected_index(MOMENT)) : 0);
    /* A sweep would spend on one history the runs that buy dozens. */
    if (scenario->is_generated && swept != 0) {
        add_phase(plan, PHASE_PAIRS, scenario, swept, budget);
        return;
    }
    const bool has_pairs =
        swept != 0 && budget >= LEAST_BUDGET_FOR_PAIRS && !scenario->has_lasting_faults;
    const uint64_t for_pairs = has_pairs ? budget / 5 : 0;
    const uint64_t share =
        (budget - for_pairs) / (size_of(swept) + (scenario->needs_fault && swept != 0 ? 0 : 1));
    if (!scenario->needs_fault && !scenario->sweeps_moments) {
        add_phase(plan, PHASE_PLAIN, scenario, 0, share);
    }
    for (fault_set left = swept; left != 0; left &= left - 1) {
        add_phase(plan, scenario->has_lasting_faults ? PHASE_LASTING : PHASE_SWEEP, scenario,
                  only(first_of(left)), share);
    }
    if (for_pairs > 0) {
        add_phase(plan, PHASE_PAIRS, scenario, swept, for_pairs);
    }
    /* A run with no moment does little but meet the ambient faults. */
    if (!scenario->needs_fault && scenario->sweeps_moments) {
        add_phase(plan, PHASE_PLAIN, scenario, 0, share / 2);
    }
}

void planner_begin(planner *plan, const lc_rule *rule, const search_limits *limits) {
    plan->limits = *limits;
    plan->limits.seed = hash_text(limits->seed, rule->id);
    plan->ambient = ambient_faults();
    plan->checks_leaks = reason_to_skip_rule(process_rule_for(STOP_LEAK)) == NULL;
    for (size_t i = 0; i < scenario_count(rule); i++) {
        if (reason_to_skip_scenario(rule, &rule->scenarios[i]) == NULL) {
            add_scenario(plan, &rule->scenarios[i]);
        }
    }
    plan->search_began = raw_clock(CLOCK_MONOTONIC);
}

static bool is_out_of_time(const planner *plan, const phase *now) {
    if (plan->limits.time_ns > 0) {
        return raw_clock(CLOCK_MONOTONIC) - plan->search_began > plan->limits.time_ns;
    }
    const int64_t slowness = current_lane->slowness;
    return !current_lane->controlled && plan->limits.schedules == 0 &&
           now->time_ns > LONGEST_REAL_PHASE * slowness * slowness;
}

/* Runs of a second each end after four, and runs of a tenth of a second after 400. */
bool planner_finds_it_slow(const planner *plan) {
    double seconds = 0;
    for (unsigned i = 0; plan->limits.is_default && i < plan->phase_count; i++) {
        seconds += (double)plan->phases[i].time_ns / SECOND;
    }
    return plan->runs >= LEAST_SLOW_RUNS && seconds * seconds >= 4 * (double)plan->runs;
}

static bool has_failed_enough(const planner *plan, const phase *now, bool is_in_first_sweep) {
    if (!current_lane->controlled) {
        return now->failures > 0 && (!is_in_first_sweep || now->time_ns > 2 * SECOND);
    }
    if (is_in_first_sweep) {
        return now->failed_effort > MOST_FAILED_EFFORT_IN_SWEEP;
    }
    /* Each run of a program is a process anyway. */
    const uint64_t spent =
        plan->limits.is_program
            ? now->failures + now->failed_effort / EFFORT_PER_RUN
            : (uint64_t)now->failures * RUNS_PER_RESTART + now->failed_effort / USUAL_RUN_EFFORT;
    return now->runs + spent >= now->budget &&
           (now->failures >= LEAST_FAILURES || now->failed_effort > now->budget * EFFORT_PER_RUN);
}

static bool phase_is_over(const planner *plan, const phase *now) {
    /* Whatever the budget, a sweep gets to fire its fault, and the first one is finished. */
    const bool is_in_first_sweep = now->kind == PHASE_SWEEP && now->sweep.finished == 0;
    if (has_failed_enough(plan, now, is_in_first_sweep) || planner_finds_it_slow(plan)) {
        return true;
    }
    if (now->runs < (is_in_first_sweep ? 2U : 1U)) {
        return false;
    }
    if (is_in_first_sweep) {
        return is_out_of_time(plan, now) &&
               (plan->limits.time_ns > 0 || now->runs >= now->budget / 8);
    }
    const bool has_default_budget = plan->limits.schedules == 0 && plan->limits.time_ns == 0;
    return now->runs + (uint64_t)now->runs_given_up * RUNS_PER_RUN_GIVEN_UP >= now->budget ||
           is_out_of_time(plan, now) ||
           now->runs_without_news > MOST_RUNS_WITHOUT_NEWS + now->runs / 4 ||
           (has_default_budget && now->effort > now->budget * EFFORT_PER_RUN &&
            now->runs >= now->budget / 16);
}

/* POS is quickest to a brief overlap, and `delay` and PCT to a thread that is held for long. */
static strategy_id draw_strategy(rng *random) {
    static const uint32_t sixteenths[STRATEGY_COUNT] = {
        [STRATEGY_POS] = 7, [STRATEGY_DELAY] = 5, [STRATEGY_PCT] = 3, [STRATEGY_RANDOM] = 1};
    strategy_id drawn = 0;
    for (uint32_t left = rng_below(random, 16); left >= sixteenths[drawn]; drawn++) {
        left -= sixteenths[drawn];
    }
    return drawn;
}

void draw_schedule(run_spec *spec, strategy_id wanted, rng *random) {
    spec->strategy = wanted != STRATEGY_COUNT ? wanted : draw_strategy(random);
    spec->seed = (uint32_t)rng_next(random);
}

static fault_arm *add_arm(run_spec *spec, unsigned selected) {
    fault_arm *const arm = &spec->faults.arms[spec->faults.count++];
    snprintf(arm->name, sizeof arm->name, "%s", selected_name(selected));
    return arm;
}

static unsigned variants_of(const fault *kind) { return kind->variants > 0 ? kind->variants : 1; }

static void add_random_arm(planner *plan, run_spec *spec, unsigned selected) {
    phase *const now = current_phase(plan);
    const fault *const kind = fault_named(selected_name(selected));
    /* Histories differ in length, and one that a strike cuts short says nothing of the next. */
    const uint32_t calls = now->scenario->is_generated && kind->style == FAULT_SWEPT
                               ? 1 + rng_below(&now->random, 8 + plan->faults[selected].most_calls)
                               : plan->faults[selected].calls;
    fault_arm *const arm = add_arm(spec, selected);
    arm->nth = kind->always_persists ? 1 : 1 + rng_below(&now->random, calls > 0 ? calls : 2);
    arm->variant = (uint8_t)rng_below(&now->random, variants_of(kind));
    arm->persistent =
        kind->always_persists || (!kind->never_persists && rng_below(&now->random, 4) == 0);
}

static void add_ambient_faults(planner *plan, run_spec *spec) {
    phase *const now = current_phase(plan);
    fault_set fertile = 0;
    for (fault_set left = plan->ambient; left != 0; left &= left - 1) {
        fertile |= now->barren_runs[first_of(left)] < MOST_BARREN_RUNS ? only(first_of(left)) : 0;
    }
    if (fertile == 0) {
        return;
    }
    do {
        add_random_arm(plan, spec, any_of(fertile, &now->random));
    } while (spec->faults.count < MAX_ARMS && rng_below(&now->random, 3) == 0);
}

/* The largest shape has the most to go wrong, and the smallest has the edge cases. */
static shape_rest nth_shape(uint64_t number) {
    return number == 0 ? SHAPE_MOST : number == 1 ? SHAPE_LEAST : SHAPE_RANDOM;
}

static unsigned forms_of(const fault *kind) {
    return variants_of(kind) * (kind->never_persists || kind->always_persists ? 1 : 2);
}

static void plan_sweep_run(const phase *now, run_spec *spec, unsigned selected) {
    const sweep_cursor *const sweep = &now->sweep;
    fault_arm *const arm = add_arm(spec, selected);
    if (!sweep->has_counted) {
        spec->shape.rest = nth_shape(sweep->finished);
        return;
    }
    const fault *const kind = fault_named(arm->name);
    spec->shape = sweep->shape;
    arm->nth = sweep->nth;
    arm->variant = (uint8_t)(sweep->form % variants_of(kind));
    arm->persistent = kind->always_persists || sweep->form >= variants_of(kind);
}

bool planner_has_more(planner *plan) {
    for (unsigned passed = 0; plan->phase_count > 0 && passed <= plan->phase_count; passed++) {
        if (!plan->turn_is_taken && !phase_is_over(plan, current_phase(plan))) {
            return true;
        }
        plan->current = (plan->current + 1) % plan->phase_count;
        plan->turn_is_taken = false;
    }
    return false;
}

bool planner_sweeps_next(planner *plan) {
    return planner_has_more(plan) && current_phase(plan)->kind == PHASE_SWEEP;
}

bool planner_next(planner *plan, run_spec *spec) {
    if (!planner_has_more(plan)) {
        return false;
    }
    phase *const now = current_phase(plan);
    plan->run_began = raw_clock(CLOCK_MONOTONIC);
    *spec = (run_spec){.shape.rest = SHAPE_RANDOM,
                       .expected_choices = now->expected_choices,
                       .checks_leaks = plan->checks_leaks};
    snprintf(spec->scenario, sizeof spec->scenario, "%s", now->scenario->name);
    draw_schedule(spec, plan->limits.strategy, &now->random);
    if (now->kind == PHASE_PLAIN) {
        spec->shape.rest = nth_shape(now->runs);
    } else if (now->kind == PHASE_SWEEP) {
        plan_sweep_run(now, spec, first_of(now->faults));
    } else if (now->kind == PHASE_LASTING) {
        spec->shape.rest = nth_shape(now->runs);
        add_random_arm(plan, spec, first_of(now->faults));
        spec->faults.arms[0].nth = 1;
        spec->faults.arms[0].persistent = true;
    } else {
        add_random_arm(plan, spec, any_of(now->faults, &now->random));
        if (!now->scenario->is_generated || rng_below(&now->random, 3) == 0) {
            add_random_arm(plan, spec, any_of(now->faults, &now->random));
        }
    }
    const bool is_pure = now->runs < 2 || (now->kind == PHASE_SWEEP && now->sweep.finished == 0);
    if (!is_pure && rng_below(&now->random, now->kind == PHASE_PLAIN ? 3 : 5) == 0) {
        add_ambient_faults(plan, spec);
    }
    if (plan->limits.is_program) {
        plan_stop_signal(now, spec);
    }
    return true;
}

static void advance_sweep(const search_limits *limits, phase *now, const run_outcome *outcome) {
    sweep_cursor *const sweep = &now->sweep;
    const arm_tally *const tally = &outcome->faults->arms[0];
    const unsigned forms = forms_of(fault_named(outcome->spec->faults.arms[0].name));
    if (!sweep->has_counted) {
        const uint32_t longest = LONGEST_SWEEP * current_lane->budget / 1000 + 8;
        sweep->has_counted = true;
        sweep->shape = outcome->scenario->taken;
        sweep->points = tally->calls;
        sweep->stride = 1 + tally->calls / longest;
        sweep->nth = 1 + rng_below(&now->random, sweep->stride);
        sweep->form = 0;
        if (limits->is_program) {
            share_sweep(limits, now, forms, longest);
        }
    } else if (++sweep->form == forms) {
        sweep->form = 0;
        sweep->nth += sweep->stride;
    }
    /* Another schedule may make calls that the count missed, so it goes on until none fires. */
    const bool may_be_more =
        tally->strikes > 0 && !tally->struck_unnumbered && sweep->nth <= 2 * sweep->points;
    if (sweep->nth > sweep->points && sweep->form == 0 && !may_be_more) {
        sweep->has_counted = false;
        sweep->finished++;
    }
}

static bool note_faults(planner *plan, const run_outcome *outcome) {
    phase *const now = current_phase(plan);
    const fault_set needed = swept_faults(now->scenario);
    bool needed_one_fired = false;
    for (unsigned arm = 0; arm < outcome->spec->faults.count; arm++) {
        const unsigned selected = selected_index(outcome->spec->faults.arms[arm].name);
        const arm_tally *const tally = &outcome->faults->arms[arm];
        fault_total *const total = &plan->faults[selected];
        total->armed++;
        total->fired += tally->strikes;
        total->calls = tally->calls > 0 ? tally->calls : total->calls;
        total->most_calls = tally->calls > total->most_calls ? tally->calls : total->most_calls;
        now->barren_runs[selected] =
            tally->calls > 0 ? 0
                             : (uint8_t)(now->barren_runs[selected] +
                                         (now->barren_runs[selected] < MOST_BARREN_RUNS));
        needed_one_fired |= tally->strikes > 0 && (needed & only(selected)) != 0;
    }
    return needed_one_fired;
}

static void note_novelty(planner *plan, const run_outcome *outcome) {
    uint64_t hash = hash_text(outcome->figures->fingerprint, outcome->spec->scenario);
    for (unsigned i = 0; i < outcome->scenario->taken.count; i++) {
        hash = hash_mix(hash, outcome->scenario->taken.values[i]);
    }
    for (unsigned arm = 0; arm < outcome->spec->faults.count; arm++) {
        const fault_arm *const setting = &outcome->spec->faults.arms[arm];
        if (outcome->faults->arms[arm].strikes > 0) {
            hash = hash_mix(hash_text(hash, setting->name), (uint64_t)setting->nth << 9 |
                                                                (uint64_t)setting->variant << 1 |
                                                                setting->persistent);
        }
    }
    uint8_t *const byte = &plan->seen[hash % SEEN_BITS / 8];
    const uint8_t bit = (uint8_t)(1U << hash % 8);
    const bool is_new = (*byte & bit) == 0;
    *byte |= bit;
    plan->distinct_runs += is_new;
    phase *const now = current_phase(plan);
    now->runs_without_news = is_new ? 0 : now->runs_without_news + 1;
}

void planner_note(planner *plan, const run_outcome *outcome) {
    phase *const now = current_phase(plan);
    const bool needed_one_fired = note_faults(plan, outcome);
    plan->runs++;
    plan->turn_is_taken = true;
    now->runs++;
    now->time_ns += raw_clock(CLOCK_MONOTONIC) - plan->run_began;
    now->effort += outcome->figures->effort;
    now->finished_runs += outcome->finished;
    now->failures += !outcome->finished;
    now->runs_given_up += outcome->scenario->gave_up;
    now->failed_effort += outcome->finished ? 0 : outcome->figures->effort;
    plan->finished_runs += outcome->finished;
    plan->failed_runs += !outcome->finished;
    plan->overlong_runs += outcome->is_overlong;
    plan->exercised_runs += outcome->finished && outcome->scenario->exercised &&
                            (needed_one_fired || !now->scenario->needs_fault);
    if (outcome->scenario->not_applicable[0] != '\0') {
        memcpy(plan->not_applicable, outcome->scenario->not_applicable, MAX_TEXT);
    }
    if (current_lane->controlled) {
        now->expected_choices = (3 * now->expected_choices + outcome->figures->choices) / 4;
        note_novelty(plan, outcome);
    }
    if (plan->limits.is_program) {
        note_stop_signal(now, outcome);
    }
    if (now->kind == PHASE_SWEEP) {
        advance_sweep(&plan->limits, now, outcome);
    }
}

void planner_note_false_start(planner *plan) { plan->runs++; }

void planner_charge(planner *plan, uint64_t effort) { current_phase(plan)->effort += effort; }
