#include "harness/worker/verdict.h"

#include "base/memory.h"
#include "harness/rules/catalogue.h"
#include "harness/worker/defects/ledger.h"
#include "harness/worker/programs/checks.h"
#include "harness/worker/programs/sweeps.h"
#include "harness/worker/races/programs.h"
#include "harness/worker/requests.h"
#include "harness/worker/symbols.h"
#include "harness/worker/tree.h"

#include <stdlib.h>
#include <string.h>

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

static bool has_witness_of(const json_t *result, const char *defect) {
    const json_t *const witnesses = json_object_get(result, "witnesses");
    for (size_t i = 0; i < json_array_size(witnesses); i++) {
        if (strcmp(text_in(json_array_get(witnesses, i), "defect"), defect) == 0) {
            return true;
        }
    }
    return false;
}

static const char *rule_of_obstacle(const search_end *end) {
    const char *rule = NULL;
    json_t *result = NULL;
    json_object_foreach(end->ledger, rule, result) {
        if (has_witness_of(result, end->obstacle.text)) {
            return rule;
        }
    }
    return "another rule";
}

static json_t *blocked(json_t *result, const search_end *end) {
    if (end->obstacle.text[0] != '\0') {
        json_object_set_new(result, "blocked_by", json_string(end->obstacle.text));
    }
    return result;
}

static const char *scenario_that_never_finished(void) {
    const planner *const plan = &session.shared->plan;
    for (const phase *each = plan->phases; each < plan->phases + plan->phase_count; each++) {
        uint64_t finished = 0;
        for (unsigned i = 0; i < plan->phase_count; i++) {
            finished +=
                plan->phases[i].scenario == each->scenario ? plan->phases[i].finished_runs : 0;
        }
        if (finished == 0) {
            return each->scenario->name;
        }
    }
    return NULL;
}

/* Says in what way the search fell short of the usual one. Takes the text over. */
static char *with_reservations(char *text) {
    const planner *const plan = &session.shared->plan;
    const char *const unfinished = scenario_that_never_finished();
    char *const overlong = xasprintf("; %llu were too long to vary to their end",
                                     (unsigned long long)plan->overlong_runs);
    char *const whole = xasprintf(
        "%s%s%s%s%s%s", text, note_of_borne_crashes(), plan->overlong_runs > 0 ? overlong : "",
        unfinished != NULL ? "; no run came to the end of the scenario " : "",
        unfinished != NULL ? unfinished : "",
        planner_finds_it_slow(plan) ? "; runs are slow, so the search ended early. For more, give "
                                      "--schedules or --time"
                                    : "");
    free(overlong);
    free(text);
    return whole;
}

static json_t *result_without_failure(const search_end *end) {
    const planner *const plan = &session.shared->plan;
    const bool has_nothing_to_strike =
        session.program == NULL && needs_a_fault_throughout() && !any_swept_fault_found_a_call();
    const bool has_failed_runs = plan->failed_runs > 0;
    const char *verdict = "inconclusive";
    bool is_blocked = false;
    char *message = NULL;
    if (end->stopped_early) {
        verdict = session.program != NULL ? "skip" : verdict;
        is_blocked = true;
        message = xstrdup("the search was told to stop at its first defect");
    } else if (plan->exercised_runs > 0) {
        verdict = "pass";
        message = with_reservations(xasprintf("held in all %llu runs that exercised it",
                                              (unsigned long long)plan->exercised_runs));
    } else if (plan->runs == 0) {
        message = xstrdup("no run came to its end in the time that it had. Give it more --time");
    } else if (session.program != NULL) {
        verdict = "skip";
        is_blocked = true;
        message = xasprintf("no run got past the failure of %s", rule_of_obstacle(end));
    } else if (has_failed_runs && (plan->finished_runs == 0 || !has_nothing_to_strike)) {
        is_blocked = true;
        message =
            xasprintf("no run got past a failure of %s. Mend that first", rule_of_obstacle(end));
    } else if (plan->not_applicable[0] != '\0') {
        verdict = "skip";
        message = xstrdup(plan->not_applicable);
    } else if (has_nothing_to_strike) {
        verdict = "skip";
        message = xasprintf("the target makes no call that the fault %s could strike",
                            plan->phases[0].scenario->faults);
    } else {
        message = xasprintf(
            "none of %llu runs reached the situation that the rule is about. Try more --%s",
            (unsigned long long)plan->runs, plan->limits.time_ns > 0 ? "time" : "schedules");
    }
    json_t *const result = with_counts(new_result(session.rule, verdict, message));
    if (session.program != NULL && strcmp(verdict, "pass") == 0 &&
        shortfall_of_sweeps(plan) != NULL) {
        json_object_set_new(result, "note", json_text(shortfall_of_sweeps(plan)));
    }
    free(message);
    return is_blocked ? blocked(result, end) : result;
}

static json_t *result_of_watched_rule(const lc_rule *rule, const search_end *end) {
    const bool is_of_leaks = rule == process_rule_for(STOP_LEAK);
    const bool needs_heap = is_of_leaks || rule == process_rule_for(STOP_USE_AFTER_FREE);
    const char *const skip = is_of_leaks && session.program != NULL
                                 ? "a program runs once in each process"
                                 : reason_to_skip_rule(rule);
    if (skip != NULL) {
        return new_result(rule, "skip", skip);
    }
    if (needs_heap && end->heap_unwatched[0] != '\0') {
        return new_result(rule, "skip", end->heap_unwatched);
    }
    json_t *const of_checks = rule->is_for_programs ? result_of_checks() : NULL;
    if (of_checks != NULL) {
        return of_checks;
    }
    if (session.shared->plan.finished_runs == 0) {
        return blocked(new_result(rule, "skip", "no run came to its end"), end);
    }
    return with_blind_spot(with_counts(new_result(rule, "pass", "held in every run")), rule);
}

static bool repeats_only(const json_t *result, const json_t *own) {
    const json_t *const witnesses = json_object_get(result, "witnesses");
    for (size_t i = 0; i < json_array_size(witnesses); i++) {
        if (!has_witness_of(own, text_in(json_array_get(witnesses, i), "defect"))) {
            return false;
        }
    }
    return true;
}

json_t *results_of_search(const search_end *end) {
    json_t *own = json_object_get(end->ledger, session.rule->id);
    own = own != NULL ? own : result_without_failure(end);
    json_object_set_new(own, "faults", fault_coverage());
    json_object_set_new(own, "seconds", json_real(end->seconds));
    json_t *const results = json_pack("[O]", own);
    const char *id = NULL;
    json_t *other = NULL;
    json_object_foreach(end->ledger, id, other) {
        if (other != own && json_object_get(other, "witnesses") != NULL) {
            json_object_set_new(other, "also_charged", json_boolean(repeats_only(other, own)));
        }
        if (other != own) {
            json_array_append(results, other);
        }
    }
    for (size_t i = 0; i < rule_count() && rule_is_of(rule_at(i), "process"); i++) {
        const lc_rule *const rule = rule_at(i);
        if (json_object_get(end->ledger, rule->id) == NULL &&
            strcmp(rule->id, session.rule->id) != 0 &&
            (session.program != NULL || !rule->is_for_programs)) {
            json_array_append_new(results, result_of_watched_rule(rule, end));
        }
    }
    return results;
}
