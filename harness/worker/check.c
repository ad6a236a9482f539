/* Checks one rule: searches for a failure, and draws the verdicts from what the runs showed. */
#include "base/memory.h"
#include "harness/rules/catalogue.h"
#include "harness/sched/real.h"
#include "harness/worker/requests.h"
#include "harness/worker/shrink.h"
#include "harness/worker/symbols.h"
#include "harness/worker/witness.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    SHRINK_EFFORT = 24000000,
    /* Many checks may meet a failure that is not theirs, and only one witness is shown. */
    ASIDE_SHRINK_EFFORT = 5000000,
    MOST_EXPLAINED_FINDINGS = 16
};

typedef struct check {
    bool shrinks;
    json_t *own;    /* the rule's result, once a run has settled it */
    json_t *others; /* results by rule id */
    const char *diverted_by;
    unsigned explained_findings;
} check;

static uint64_t faults_fired(void) {
    uint64_t fired = 0;
    for (unsigned i = 0; i < selected_count(); i++) {
        fired += strcmp(selected_name(i), MOMENT) != 0 ? session.shared->plan.faults[i].fired : 0;
    }
    return fired;
}

static json_t *with_counts(json_t *result) {
    const planner *const plan = &session.shared->plan;
    json_object_set_new(result, "schedules", json_integer((json_int_t)plan->runs));
    json_object_set_new(result, "distinct_schedules",
                        json_integer((json_int_t)plan->distinct_runs));
    json_object_set_new(result, "faults_fired", json_integer((json_int_t)faults_fired()));
    return result;
}

static json_t *sites_of(const char *name) {
    const fault_record *const record = &session.shared->faults;
    json_t *const sites = json_array();
    for (const site_tally *each = record->sites; each < record->sites + record->site_count;
         each++) {
        if (strcmp(each->fault, name) == 0) {
            json_array_append_new(
                sites, json_pack("{s:o, s:o*, s:I, s:I}", "call", json_text(each->call), "at",
                                 locate_site(each->site), "reached", (json_int_t)each->reached,
                                 "failed", (json_int_t)each->failed));
        }
    }
    return sites;
}

static json_t *fault_coverage(void) {
    json_t *const uses = json_array();
    for (unsigned i = 0; i < selected_count(); i++) {
        const fault_total *const total = &session.shared->plan.faults[i];
        const char *const name = selected_name(i);
        if (total->armed > 0 && strcmp(name, MOMENT) != 0) {
            json_array_append_new(uses,
                                  json_pack("{s:o, s:I, s:I, s:o}", "name", json_text(name),
                                            "armed", (json_int_t)total->armed, "fired",
                                            (json_int_t)total->fired, "sites", sites_of(name)));
        }
    }
    return uses;
}

static void settle(check *state, blame blamed, json_t *own, json_t *other) {
    if (blamed.own != NULL) {
        state->own = with_counts(own);
    }
    json_t *const earlier =
        blamed.other != NULL ? json_object_get(state->others, blamed.other->id) : NULL;
    if (json_object_get(earlier, "witnesses") != NULL) {
        const json_t *const races = blamed.other == process_rule_for(STOP_RACE)
                                        ? json_object_get(other, "witnesses")
                                        : NULL;
        for (size_t i = 0; i < json_array_size(races); i++) {
            add_distinct_witness(json_object_get(earlier, "witnesses"),
                                 json_incref(json_array_get(races, i)));
        }
    } else if (blamed.other != NULL) {
        json_object_set_new(other, "also_charged", json_boolean(blamed.own != NULL));
        json_object_set(state->others, blamed.other->id, with_counts(other));
    }
    json_decref(other);
}

static void settle_as_inconclusive(check *state, blame blamed, const char *message) {
    settle(state, blamed,
           blamed.own != NULL ? new_result(blamed.own, "inconclusive", message) : NULL,
           blamed.other != NULL ? new_result(blamed.other, "inconclusive", message) : NULL);
}

/* False if it did not come back. */
static bool report_failure(check *state, blame blamed) {
    char *const first_sight = describe_stop();
    script *const found = xcalloc(1, sizeof *found);
    const uint64_t effort =
        blamed.own != NULL || session.program != NULL ? SHRINK_EFFORT : ASIDE_SHRINK_EFFORT;
    const bool is_reproduced =
        isolate_failure(found, state->shrinks ? effort / current_lane->slowness : 0);
    if (is_reproduced) {
        json_t *const witnesses = witnesses_of(found);
        settle(state, blamed, blamed.own != NULL ? failed_result(blamed.own, witnesses) : NULL,
               blamed.other != NULL ? failed_result(blamed.other, witnesses) : NULL);
        json_decref(witnesses);
    } else {
        char *const message = xasprintf(
            "a failure did not come back in a fresh process: %s. %s", first_sight,
            current_lane->controlled ? "The target may depend on something that lastcall does not "
                                       "control, such as addresses or the processor's counters"
                                     : "Try --lane sim, where every run replays");
        settle_as_inconclusive(state, blamed, message);
        free(message);
    }
    free(found);
    free(first_sight);
    return is_reproduced;
}

/* A detector's findings do not cut a run short, so the search goes on for others. */
static void handle_findings(check *state, blame blamed) {
    finding_record *const findings = &session.shared->findings;
    finding_record *const first_seen = xcalloc(1, sizeof *first_seen);
    *first_seen = *findings;
    bool is_explained = false;
    if (findings->items[0].is_unsure) {
        char *const race = describe_stop();
        char *const message =
            xasprintf("helgrind reports that %s. But %s is not instrumented, and may order them "
                      "with atomics that helgrind cannot see. Give lastcall its source",
                      race, current_target.sight.starts_threads_unseen);
        settle_as_inconclusive(state, blamed, message);
        free(message);
        free(race);
    } else if (++state->explained_findings <= MOST_EXPLAINED_FINDINGS) {
        is_explained = report_failure(state, blamed);
    }
    /* Those that shrinking lost stay unknown, to be met again and get a replay of their own. */
    if (!is_explained) {
        *findings = *first_seen;
    }
    mark_findings_known();
    free(first_seen);
}

/* False once there is no more to learn. */
static bool handle_stop(check *state, stop_kind kind) {
    if (kind == STOP_LOST_CONTROL) {
        char *const message = describe_stop();
        settle_as_inconclusive(state, (blame){session.rule, process_rule_for(STOP_HANG)}, message);
        free(message);
        return false;
    }
    const failure_mark failure = latest_failure();
    const blame blamed = blame_for(&failure);
    const uint64_t effort = session.shared->sched.figures.effort;
    if (session.shared->findings.count > 0) {
        handle_findings(state, blamed);
        return blamed.own == NULL;
    }
    if (blamed.own != NULL || json_object_get(state->others, blamed.other->id) == NULL) {
        report_failure(state, blamed);
    }
    if (kind == STOP_LEAK) {
        session.shared->plan.checks_leaks = false;
    } else if (blamed.own == NULL) {
        state->diverted_by = blamed.other->id;
        planner_note_diversion(&session.shared->plan, effort);
    }
    return blamed.own == NULL && session.program == NULL;
}

static bool needs_a_fault_throughout(void) {
    const planner *const plan = &session.shared->plan;
    bool needs = true;
    for (unsigned i = 0; i < plan->phase_count; i++) {
        needs = needs && plan->phases[i].scenario->needs_fault;
    }
    return needs;
}

static bool any_swept_fault_found_a_call(void) {
    const planner *const plan = &session.shared->plan;
    bool found = false;
    for (unsigned i = 0; i < selected_count(); i++) {
        found |=
            (swept_faults(plan->phases[0].scenario) >> i & 1) != 0 && plan->faults[i].calls > 0;
    }
    return found;
}

static json_t *result_without_failure(const check *state) {
    const planner *const plan = &session.shared->plan;
    const bool has_nothing_to_strike =
        session.program == NULL && needs_a_fault_throughout() && !any_swept_fault_found_a_call();
    const char *verdict = "inconclusive";
    char *message = NULL;
    if (plan->exercised_runs > 0) {
        verdict = "pass";
        message = xasprintf("held in all %llu runs that exercised it",
                            (unsigned long long)plan->exercised_runs);
    } else if (session.program != NULL) {
        verdict = "skip";
        message = xasprintf("no run got past the failure of %s", state->diverted_by);
    } else if (state->diverted_by != NULL && (plan->finished_runs == 0 || !has_nothing_to_strike)) {
        message = xasprintf("no run got past a failure of %s. Mend that first", state->diverted_by);
    } else if (plan->not_applicable[0] != '\0') {
        verdict = "skip";
        message = xstrdup(plan->not_applicable);
    } else if (has_nothing_to_strike) {
        verdict = "skip";
        message = xasprintf("the target makes no call that the fault %s could strike",
                            plan->phases[0].scenario->faults);
    } else {
        message = xasprintf(
            "none of %llu runs reached the situation that the rule is about. Try more --schedules",
            (unsigned long long)plan->runs);
    }
    json_t *const result = with_counts(new_result(session.rule, verdict, message));
    free(message);
    return result;
}

static void add_watched_rules(check *state) {
    for (size_t i = 0; i < rule_count() && rule_is_of(rule_at(i), "process"); i++) {
        const lc_rule *const rule = rule_at(i);
        if (json_object_get(state->others, rule->id) != NULL ||
            strcmp(rule->id, session.rule->id) == 0) {
            continue;
        }
        const bool is_leak_in_program =
            session.program != NULL && rule == process_rule_for(STOP_LEAK);
        const char *skip =
            is_leak_in_program ? "a program runs once in each process" : reason_to_skip_rule(rule);
        skip = skip == NULL && session.shared->plan.finished_runs == 0 ? "no run came to its end"
                                                                       : skip;
        json_t *const result = skip != NULL
                                   ? new_result(rule, "skip", skip)
                                   : with_counts(new_result(rule, "pass", "held in every run"));
        json_object_set_new(state->others, rule->id, result);
    }
}

static search_limits limits_of(const json_t *request) {
    const json_t *const part = json_object_get(request, "part");
    const uint64_t seed = strtoull(text_in(request, "seed"), NULL, 10);
    return (search_limits){
        .seed = hash_mix(seed, (uint64_t)json_integer_value(json_array_get(part, 0))),
        .schedules = (uint64_t)json_integer_value(json_object_get(request, "schedules")),
        .time_ns = json_integer_value(json_object_get(request, "time_ms")) * MILLISECOND,
        .strategy = strategy_named(text_in(request, "strategy"))};
}

static json_t *search(const json_t *request) {
    const int64_t began = raw_clock(CLOCK_MONOTONIC);
    planner *const plan = &session.shared->plan;
    const search_limits limits = limits_of(request);
    check state = {.shrinks = !json_is_false(json_object_get(request, "shrink")),
                   .others = json_object()};
    planner_begin(plan, session.rule, &limits);
    while (planner_has_more(plan)) {
        const stop_kind kind = execute(&(orders){0});
        if (kind != STOP_NONE && !handle_stop(&state, kind)) {
            break;
        }
    }
    json_t *const own = state.own != NULL ? state.own : result_without_failure(&state);
    json_object_set_new(own, "faults", fault_coverage());
    json_object_set_new(own, "seconds",
                        json_real((double)(raw_clock(CLOCK_MONOTONIC) - began) / SECOND));
    add_watched_rules(&state);
    json_t *const results = json_pack("[o]", own);
    const char *id = NULL;
    json_t *other = NULL;
    json_object_foreach(state.others, id, other) { json_array_append(results, other); }
    return results;
}

json_t *answer_check(const json_t *request) {
    json_t *const error =
        open_target(request, !json_is_true(json_object_get(request, "starts_threads")));
    if (error != NULL) {
        return error;
    }
    session.rule = session.program != NULL ? &program_rule : rule_named(text_in(request, "rule"));
    if (session.rule == NULL ||
        (session.program == NULL && !rule_is_of(session.rule, current_target.kind->name))) {
        return bad_input("the target's kind has no rule '%s'", text_in(request, "rule"));
    }
    const char *const skip = reason_to_skip_rule(session.rule);
    return json_pack("{s:o}", "results",
                     skip != NULL ? json_pack("[o]", new_result(session.rule, "skip", skip))
                                  : search(request));
}
