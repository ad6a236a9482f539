/* Plays a token's run again, and says what came of it. */
#include "base/memory.h"
#include "harness/rules/catalogue.h"
#include "harness/worker/defects/ledger.h"
#include "harness/worker/glue.h"
#include "harness/worker/requests.h"
#include "harness/worker/shrink.h"
#include "harness/worker/symbols.h"
#include "harness/worker/trial.h"
#include "harness/worker/witness.h"

#include <stdlib.h>
#include <string.h>

enum {
    SEARCH_TRIES = 6000,
    SEARCH_EFFORT = 90000000,
    SHRINK_EFFORT = 12000000,
    USUAL_CHOICES = 100
};

static script played;

json_t *answer_decode(const json_t *request) {
    const char *const error = token_decode(text_in(request, "token"), &played);
    return error != NULL ? bad_input("%s", error)
                         : json_pack("{s:s, s:s}", "lane", played.lane, "rule", played.rule);
}

static json_t *outcome(const char *name, const char *message, json_t *results) {
    return json_pack("{s:s, s:o, s:o}", "outcome", name, "message", json_text(message), "results",
                     results != NULL ? results : json_array());
}

/* Says why the run cannot be made any more, or returns NULL. */
static const char *obstacle_to(const run_spec *spec) {
    const lc_scenario *const scenario = scenario_named(session.rule, spec->scenario);
    if (scenario == NULL) {
        return "this lastcall has no such scenario";
    }
    for (unsigned i = 0; i < spec->faults.count; i++) {
        if (fault_named(spec->faults.arms[i].name) == NULL) {
            return "this lastcall has no such fault";
        }
    }
    const char *const unmet = unmet_need(&session.rule->needs);
    return unmet != NULL ? unmet : unmet_need(&scenario->needs);
}

static bool is_recorded_failure(const failure_mark *failure, const failure_mark *recorded) {
    return is_same_failure(failure, recorded) &&
           (recorded->symptom == 0 || failure->symptom == recorded->symptom);
}

static json_t *failure_outcome(const script *shown) {
    const failure_mark failure = latest_failure();
    json_t *const ledger = json_object();
    ledger_enter(ledger, latest_blame(), witnesses_of(shown));
    json_t *const results = json_array();
    const char *rule = NULL;
    json_t *result = NULL;
    json_object_foreach(ledger, rule, result) {
        json_object_set_new(result, "schedules", json_integer(1));
        json_array_append(results, result);
    }
    return is_same_failure(&failure, &played.failure)
               ? outcome("reproduced", "the failure came back", results)
               : outcome("failed", "the run failed, though not in the recorded way", results);
}

static json_t *outcome_without_failure(void) {
    const shared_state *const shared = session.shared;
    if (shared->scenario.gave_up) {
        return outcome("diverged", shared->scenario.not_applicable, NULL);
    }
    if (!current_lane->controlled) {
        return outcome("passed",
                       "the failure did not come back, but on the OS scheduler that proves little",
                       NULL);
    }
    if (shared->sched.followed < played.decision_count) {
        char *const message =
            xasprintf("the code has changed: only %u of %u recorded decisions could be followed. "
                      "That run did not fail; check the rule afresh with 'lastcall run'",
                      shared->sched.followed, played.decision_count);
        json_t *const answer = outcome("diverged", message, NULL);
        free(message);
        return answer;
    }
    for (unsigned i = 0; i < played.last.faults.count; i++) {
        if (played.last.faults.arms[i].nth > 0 && shared->faults.arms[i].strikes == 0) {
            return outcome(
                "diverged",
                "the code has changed: it no longer makes the call that the fault struck. That run "
                "did not fail; check the rule afresh with 'lastcall run'",
                NULL);
        }
    }
    return outcome("passed", "the recorded run was followed to its end, and nothing failed", NULL);
}

static json_t *open_for_replay(const json_t *request) {
    json_t *const error = open_target(request, false);
    if (error != NULL || session.program != NULL) {
        session.rule = &program_rule;
        return error;
    }
    session.rule = rule_named(played.rule);
    if (session.rule == NULL || !rule_is_of(session.rule, current_target.kind->name)) {
        return bad_input("the token is for the rule %s, which a %s does not have. Name the target "
                         "that it came with",
                         played.rule, current_target.kind->name);
    }
    /* A check loads such a target once, before it forks, and a replay must start from the same
     * state. */
    if (!session.shared->load_starts_threads) {
        session.loads_late = false;
        load_library();
    }
    return NULL;
}

static json_t *outcome_of(stop_kind kind) {
    if (kind == STOP_LOST_CONTROL) {
        char *const message = describe_stop();
        json_t *const answer = outcome("inconclusive", message, NULL);
        free(message);
        return answer;
    }
    return kind != STOP_NONE ? failure_outcome(&played) : outcome_without_failure();
}

/*
 * The scheduler of version 1 counted some steps differently. Its decisions can all be met, and yet
 * at other steps than they were made for.
 */
static bool calls_for_a_search(const char *said) {
    return current_lane->controlled && strcmp(said, "reproduced") != 0 &&
           strcmp(said, "inconclusive") != 0 &&
           (played.version == 1 || strcmp(said, "diverged") == 0 ||
            session.shared->sched.followed < played.decision_count);
}

static bool is_sought_failure(const laboratory *lab) {
    (void)lab;
    const failure_mark failure = latest_failure();
    return is_recorded_failure(&failure, &played.failure);
}

/* On success the latest run has played `found`. */
static bool search_afresh(script *found, unsigned *tries) {
    const uint32_t choices = session.shared->sched.figures.choices;
    copy_script(found, &played);
    found->last.expected_choices = choices > 0 ? choices : USUAL_CHOICES;
    laboratory lab = laboratory_open(found, is_sought_failure, 0);
    bool is_found = false;
    for (variation varied = VARY_SCHEDULE; !is_found && varied <= VARY_STRIKES; varied++) {
        /* The call that a fault struck may now come later as well as earlier. */
        fault_plan *const faults = &new_trial(&lab)->last.faults;
        for (unsigned arm = 0; varied == VARY_STRIKES && arm < faults->count; arm++) {
            faults->arms[arm].nth += faults->arms[arm].nth > 0 ? 2 + faults->arms[arm].nth / 2 : 0;
        }
        lab.effort_left = SEARCH_EFFORT / 2;
        is_found = keep_if(&lab, trial_fails_in_some_schedule(&lab, SEARCH_TRIES / 2, varied));
        *tries += lab.tries_made;
    }
    if (is_found) {
        copy_script(lab.trial, found);
        shrink(found, SHRINK_EFFORT);
        if (!reproduces(found)) {
            copy_script(found, lab.trial);
            is_found = reproduces(found);
        }
    }
    laboratory_close(&lab);
    return is_found;
}

/* Returns the better answer. If the search found the failure, `played` becomes that run. */
static json_t *after_a_search(json_t *answer) {
    script *const found = xcalloc(1, sizeof *found);
    unsigned tries = 0;
    char *message = NULL;
    if (search_afresh(found, &tries)) {
        answer = failure_outcome(found);
        copy_script(&played, found);
        message = xstrdup("the token's decisions no longer fit, so lastcall searched its scenario, "
                          "shape and faults, and the failure came back");
    } else {
        message = xasprintf("%s. lastcall also searched its scenario, shape and faults, and in %u "
                            "runs the recorded failure did not come back",
                            text_in(answer, "message"), tries);
    }
    json_object_set_new(answer, "message", json_text(message));
    json_object_set_new(answer, "searched", json_true());
    free(message);
    free(found);
    return answer;
}

/* The search that made the token went past the misuses that it had already reported. */
static void restore_world(void) {
    session.wall_epoch_s = played.wall_epoch_s;
    const bool is_exact = played.failure.kind == STOP_MISUSE && played.history_count == 0;
    session.shared->sched.stop.misuses.first =
        is_exact || played.misuses_passed == 0 ? played.misuses_passed : UINT32_MAX;
}

json_t *answer_replay(const json_t *request) {
    const char *const malformed = token_decode(text_in(request, "token"), &played);
    json_t *const error = malformed != NULL ? bad_input("%s", malformed) : open_for_replay(request);
    if (error != NULL) {
        return error;
    }
    for (unsigned i = 0; i <= played.history_count; i++) {
        const char *const obstacle =
            obstacle_to(i < played.history_count ? &played.history[i] : &played.last);
        if (obstacle != NULL) {
            return outcome("diverged", obstacle, NULL);
        }
    }
    glue_survey();
    restore_world();
    const bool debugs = json_is_true(json_object_get(request, "debug"));
    orders given = replay_orders(&played);
    json_t *answer = NULL;
    if (!debugs || played.version == 1) {
        answer = outcome_of(execute(&given));
        answer = calls_for_a_search(text_in(answer, "outcome")) ? after_a_search(answer) : answer;
    }
    if (debugs) {
        given.traps = true;
        execute_here(&given);
    }
    return answer;
}
