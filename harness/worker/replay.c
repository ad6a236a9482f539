/* Plays a token's run again, and says what came of it. */
#include "base/memory.h"
#include "harness/rules/catalogue.h"
#include "harness/worker/requests.h"
#include "harness/worker/shrink.h"
#include "harness/worker/symbols.h"
#include "harness/worker/witness.h"

#include <stdlib.h>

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

static json_t *failure_outcome(void) {
    const failure_mark failure = latest_failure();
    const blame blamed = blame_for(&failure);
    json_t *const witnesses = witnesses_of(&played);
    json_t *const results = json_array();
    const lc_rule *const rules[] = {blamed.own, blamed.other};
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        if (rules[i] != NULL) {
            json_t *const result = failed_result(rules[i], witnesses);
            json_object_set_new(result, "schedules", json_integer(1));
            json_array_append_new(results, result);
        }
    }
    return is_same_failure(&failure, &played.failure)
               ? outcome("reproduced", "the failure came back", results)
               : outcome("failed", "the run failed, though not in the recorded way", results);
}

static json_t *outcome_without_failure(void) {
    const shared_state *const shared = session.shared;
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
    orders given = replay_orders(&played);
    if (json_is_true(json_object_get(request, "debug"))) {
        given.traps = true;
        execute_here(&given);
    }
    const stop_kind kind = execute(&given);
    if (kind == STOP_LOST_CONTROL) {
        char *const message = describe_stop();
        json_t *const answer = outcome("inconclusive", message, NULL);
        free(message);
        return answer;
    }
    return kind != STOP_NONE ? failure_outcome() : outcome_without_failure();
}
