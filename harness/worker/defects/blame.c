#include "harness/worker/defects/blame.h"

#include "harness/rules/catalogue.h"
#include "harness/worker/defects/cause.h"
#include "harness/worker/programs/sweeps.h"
#include "harness/worker/trial.h"

#include <stdio.h>
#include <string.h>

enum {
    EFFORT_PER_FAULT = 10000000,
    OWN_RULE_EFFORT = 12000000,
    /* A search without the fault gets this many times the tries that one with it took. */
    PATIENCE = 25,
    LEAST_TRIES = 40,
    MOST_TRIES = 1500,
    SAMPLES = 2,
    TRIES_OF_A_COMMON_FAILURE = 4,
    MOST_STRIKES_TRIED = 255
};

static const lc_rule *applicable_rule(const char *id) {
    const lc_rule *const rule = id != NULL ? rule_named(id) : NULL;
    return rule != NULL && unmet_need(&rule->needs) == NULL ? rule : NULL;
}

/* The rule that the scenario or the symptom names, or NULL. */
static const lc_rule *stating_rule(void) {
    const lc_rule *const named = applicable_rule(session.shared->scenario.stated_by);
    const lc_symptom *const symptom = named == NULL ? diagnose_stop().symptom : NULL;
    return symptom != NULL ? applicable_rule(symptom->rule) : named;
}

static blame blame_for_check(const failure_mark *failure) {
    const lc_rule *other = rule_named(failure->rule);
    if (other == NULL && is_off_the_subject()) {
        other = stating_rule();
    }
    return other != NULL && other != session.rule ? (blame){.other = other}
                                                  : (blame){.own = session.rule};
}

blame latest_blame(void) {
    const failure_mark failure = latest_failure();
    if (failure.kind == STOP_RULE) {
        return blame_for_check(&failure);
    }
    const lc_rule *const watched = process_rule_for(failure.kind);
    if (session.program != NULL) {
        return watched == rule_named(session.rule->id) ? (blame){.own = session.rule}
                                                       : (blame){.other = watched};
    }
    if (failure.kind == STOP_HANG && latest_is_generated() && is_off_the_subject()) {
        return (blame){.own = stating_rule(), .other = watched};
    }
    const lc_symptom *const symptom =
        session.shared->findings.count == 0 ? diagnose_stop().symptom : NULL;
    const bool is_what_the_rule_states =
        symptom != NULL && symptom->rule != NULL && strcmp(symptom->rule, session.rule->id) == 0;
    /* The search goes past such a misuse, and will see whether the rule holds all the same. */
    const bool is_harmless =
        session.shared->sched.stop.misuse_place != 0 && !any_fault_struck() && symptom == NULL;
    if ((failure.aside && !is_what_the_rule_states) || failure.kind == STOP_LEAK || is_harmless) {
        return (blame){.other = watched};
    }
    /* A scenario of advice asks what no contract grants, so a target may rightly block in it. */
    const bool is_only_advice = session.rule->level == LC_ADVICE && failure.kind == STOP_HANG;
    return (blame){.own = session.rule, .other = is_only_advice ? NULL : watched};
}

/* Without its fault, a scenario that is about that fault charges its failures elsewhere. */
static bool has_same_symptom(const laboratory *lab) {
    const failure_mark seen = latest_failure();
    const failure_mark *const wanted = &lab->best->failure;
    return seen.symptom == wanted->symptom &&
           (is_same_failure(&seen, wanted) ||
            (awaits_its_fault() && (seen.symptom != 0 || seen.kind == wanted->kind)));
}

void remove_arm(fault_plan *faults, unsigned arm) {
    memmove(&faults->arms[arm], &faults->arms[arm + 1],
            (--faults->count - arm) * sizeof(fault_arm));
}

static script *trial_without(laboratory *lab, unsigned arm) {
    script *const trial = new_trial(lab);
    remove_arm(&trial->last.faults, arm);
    return trial;
}

static void take_any_shape(run_spec *spec) { spec->shape = (shape){.rest = SHAPE_RANDOM}; }

/* How many schedules it takes to fail with the faults as they are. */
static unsigned tries_to_fail(laboratory *lab) {
    unsigned tries = 0;
    for (unsigned i = 0; i < SAMPLES && lab->effort_left > EFFORT_PER_FAULT / 2; i++) {
        new_trial(lab);
        trial_fails_in_some_schedule(lab, MOST_TRIES / PATIENCE, VARY_SCHEDULE);
        tries += lab->tries_made;
    }
    return tries / SAMPLES;
}

/*
 * Taking a fault away shifts every later step, so the same decisions say little. A fault that is
 * handled may also just make the shape another, such as one with fewer workers.
 */
static bool fails_without(laboratory *lab, unsigned arm, bool *is_rare) {
    trial_without(lab, arm);
    if (trial_fails(lab)) {
        return true;
    }
    if (session.program != NULL && current_lane->controlled &&
        session.shared->sched.figures.choices == 0) {
        return false; /* it has no other schedule */
    }
    const unsigned usual = tries_to_fail(lab);
    *is_rare = usual > TRIES_OF_A_COMMON_FAILURE;
    const unsigned tries = LEAST_TRIES + PATIENCE * usual;
    const uint64_t reserve = lab->effort_left / 2;
    lab->effort_left -= reserve;
    trial_without(lab, arm);
    const bool fails = trial_fails_in_some_schedule(lab, tries, VARY_SCHEDULE);
    lab->effort_left += reserve;
    if (fails || session.program != NULL) {
        return fails;
    }
    take_any_shape(&trial_without(lab, arm)->last);
    return trial_fails_in_some_schedule(lab, 2 * tries, VARY_STRIKES);
}

static bool fails_with_arm(laboratory *lab, unsigned arm, uint32_t nth, bool persistent) {
    fault_arm *const changed = &new_trial(lab)->last.faults.arms[arm];
    changed->nth = nth;
    changed->persistent = persistent;
    return keep_if(lab, trial_fails(lab));
}

/*
 * Of the calls that a lasting fault strikes, often just one is mishandled. That is the latest from
 * which the fault still has its effect. `calls` is how many it could have struck.
 */
static void narrow_strikes(laboratory *lab, unsigned arm, uint32_t calls) {
    const fault_arm lasting = lab->best->last.faults.arms[arm];
    const lc_scenario *const scenario = scenario_named(session.rule, lab->best->last.scenario);
    if (!lasting.persistent || (scenario != NULL && scenario->has_lasting_faults) ||
        fails_with_arm(lab, arm, lasting.nth, false)) {
        return;
    }
    uint32_t fails_from = lasting.nth;
    for (uint32_t beyond =
             (calls < fails_from + MOST_STRIKES_TRIED ? calls : fails_from + MOST_STRIKES_TRIED) +
             1;
         beyond > fails_from + 1;) {
        const uint32_t middle = fails_from + (beyond - fails_from) / 2;
        *(fails_with_arm(lab, arm, middle, true) ? &fails_from : &beyond) = middle;
    }
    if (fails_from > lasting.nth) {
        fails_with_arm(lab, arm, fails_from, false);
    }
}

bool drop_needless_faults(script *found) {
    uint32_t calls = 0;
    for (unsigned arm = found->last.faults.count; arm-- > 0;) {
        const uint32_t of_arm = session.shared->faults.arms[arm].calls;
        calls = of_arm > calls ? of_arm : calls;
        if (session.shared->faults.arms[arm].strikes > 0) {
            continue;
        }
        if (ends_a_daemon(&found->last.faults.arms[arm])) {
            found->last.faults.arms[arm].nth = 0;
        } else {
            remove_arm(&found->last.faults, arm);
        }
    }
    laboratory lab = laboratory_open(found, has_same_symptom, 0);
    /* Each try at a leak takes many rounds, and every check meets the same leaks. */
    const uint64_t effort =
        found->failure.kind == STOP_LEAK ? EFFORT_PER_FAULT / 4 : EFFORT_PER_FAULT;
    bool is_rare = false;
    for (unsigned arm = found->last.faults.count; arm-- > 0;) {
        const bool is_fault = strcmp(found->last.faults.arms[arm].name, MOMENT) != 0;
        lab.effort_left = effort;
        if (ends_a_daemon(&found->last.faults.arms[arm])) {
            fails_with_arm(&lab, arm, 0, false);
        } else if (is_fault && !keep_if(&lab, fails_without(&lab, arm, &is_rare))) {
            lab.effort_left = effort / 2;
            narrow_strikes(&lab, arm, calls);
        }
    }
    laboratory_close(&lab);
    return is_rare;
}

static bool shows_in_own_rule(const laboratory *lab) {
    const failure_mark seen = latest_failure();
    return seen.symptom == lab->wanted && !seen.aside;
}

static bool search_rule(laboratory *lab, bool keeps_faults) {
    lab->effort_left = OWN_RULE_EFFORT;
    for (unsigned percent = 10; percent < 1000; percent *= 3) {
        for (size_t i = 0; i < scenario_count(session.rule); i++) {
            const lc_scenario *const scenario = &session.rule->scenarios[i];
            if (scenario->needs_fault || reason_to_skip_scenario(session.rule, scenario) != NULL) {
                continue;
            }
            run_spec *const spec = &new_trial(lab)->last;
            snprintf(spec->scenario, sizeof spec->scenario, "%s", scenario->name);
            spec->faults.count = keeps_faults ? spec->faults.count : 0;
            take_any_shape(spec);
            const unsigned tries = lc_effort_of(scenario) * percent / 100;
            if (keep_if(lab, trial_fails_in_some_schedule(lab, tries, VARY_STRIKES))) {
                return true;
            }
        }
    }
    return false;
}

bool find_in_own_rule(script *found, const lc_symptom *symptom) {
    const lc_rule *const checked = session.rule;
    const lc_rule *const own = applicable_rule(symptom->rule);
    if (own == NULL) {
        return false;
    }
    session.rule = own;
    laboratory lab = laboratory_open(found, shows_in_own_rule, 0);
    lab.wanted = symptom_hash(symptom);
    const bool has_timing_faults =
        found->last.faults.count > 0 && only_shift_timing(&found->last.faults);
    const bool is_found = search_rule(&lab, false) ||
                          (has_timing_faults && own != checked && search_rule(&lab, true));
    laboratory_close(&lab);
    session.rule = is_found ? own : checked;
    return is_found;
}
