#include "harness/worker/defects/inquiry.h"

#include "base/memory.h"
#include "harness/rules/catalogue.h"
#include "harness/worker/defects/ledger.h"
#include "harness/worker/requests.h"
#include "harness/worker/shrink.h"
#include "harness/worker/shrink_history.h"
#include "harness/worker/trial.h"
#include "harness/worker/witness.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    FULL_EFFORT = 16000000,
    MIDDLING_EFFORT = 5000000,
    LIGHT_EFFORT = 1500000,
    HISTORY_EFFORT = 12000000,
    /* Further failures are still reported, but as they were met. */
    MOST_SHRUNK = 16,
    /* A failure that does not come back is costly to look for. */
    MOST_TRIES_TO_REPRODUCE = 2
};

/* A failure as the latest run showed it. */
typedef struct evidence {
    blame blamed;
    json_t *witnesses;
} evidence;

static void gather(evidence *held, const script *played) {
    json_decref(held->witnesses);
    *held = (evidence){latest_blame(), witnesses_of(played)};
}

static bool replay_and_gather(evidence *held, const script *played) {
    const bool is_reproduced = reproduces(played);
    if (is_reproduced) {
        gather(held, played);
    }
    return is_reproduced;
}

static defect_id defect_of(const evidence *held) {
    defect_id id;
    PUT_TEXT(id.text, "%s", text_in(json_array_get(held->witnesses, 0), "defect"));
    return id;
}

static bool is_news(const inquiry *state, const evidence *held) {
    return ledger_lacks(state->ledger, held->blamed, held->witnesses);
}

static void doubt(const inquiry *state, blame blamed, const char *first_sight) {
    char *const message = xasprintf(
        "a failure did not come back in a fresh process: %s. %s", first_sight,
        current_lane->controlled ? "The target may depend on something that lastcall does not "
                                   "control, such as addresses or the processor's counters"
                                 : "Try --lane sim, where every run replays");
    ledger_doubt(state->ledger, blamed, message);
    free(message);
}

/* Whether the ledger has the symptom already, as its own rule shows it without a fault. */
static bool is_plainly_known(const inquiry *state, const lc_symptom *plainly) {
    return ledger_has_without_fault(state->ledger, id_of_key(plainly->name).text) &&
           json_object_get(state->ledger, plainly->rule) != NULL;
}

/* Returns a known defect if the failure comes down to that. `found` must be the latest run. */
static defect_id narrow_down(const inquiry *state, script *found, evidence *held) {
    const diagnosis seen = diagnose_stop();
    const lc_symptom *const plainly = seen.symptom != NULL ? seen.symptom->plainly : NULL;
    const bool had_faults = any_fault_struck();
    const bool failed_calls = had_faults && !only_shift_timing(&found->last.faults);
    if (failed_calls && ledger_has_without_fault(state->ledger, defect_of(held).text)) {
        return defect_of(held);
    }
    const bool is_elsewhere = plainly != NULL && rule_named(plainly->rule) != session.rule;
    if (is_elsewhere && !failed_calls && is_plainly_known(state, plainly)) {
        return id_of_key(plainly->name);
    }
    const bool is_rare = drop_needless_faults(found);
    const bool has_faults = had_faults && found->last.faults.count > 0;
    if (has_faults && is_rare &&
        ledger_has_without_fault(state->ledger, id_of_key(seen.key).text)) {
        return id_of_key(seen.key);
    }
    if (plainly != NULL && (is_elsewhere || has_faults) &&
        (is_rare || only_shift_timing(&found->last.faults))) {
        if (is_plainly_known(state, plainly)) {
            return id_of_key(plainly->name);
        }
        find_in_own_rule(found, plainly);
    }
    if (had_faults || plainly != NULL) {
        replay_and_gather(held, found);
    }
    return (defect_id){""};
}

/* Many checks may meet one defect. The full effort goes to the witness that is likely to be shown.
 */
static uint64_t shrinking_effort(const inquiry *state, const lc_rule *checked,
                                 const evidence *held) {
    if (session.program != NULL) {
        return state->is_later_part ? LIGHT_EFFORT : FULL_EFFORT;
    }
    const lc_symptom *const symptom =
        session.shared->findings.count == 0 ? diagnose_stop().symptom : NULL;
    const lc_rule *const home =
        symptom != NULL && symptom->rule != NULL ? rule_named(symptom->rule) : NULL;
    if (held->blamed.own != checked || (home != NULL && home != checked && !any_fault_struck())) {
        return LIGHT_EFFORT;
    }
    /* Any rule's scenarios can crash or hang. */
    return held->blamed.other != NULL && symptom == NULL && !any_fault_struck() ? MIDDLING_EFFORT
                                                                                : FULL_EFFORT;
}

static void shrink_evidence(const inquiry *state, const lc_rule *checked, script *found,
                            evidence *held) {
    const uint64_t effort = shrinking_effort(state, checked, held) / current_lane->slowness;
    /* One run may cost more than all that. */
    if (state->shrinks && state->shrunk < MOST_SHRUNK && current_lane->controlled &&
        session.shared->sched.stop.kind != STOP_NONE && session.shared->effort < effort) {
        shrink(found, effort);
        replay_and_gather(held, found);
    }
}

/* It comes first, since needless calls blur the symptom. */
static void cut_history_down(const inquiry *state, script *found, evidence *held) {
    if (state->shrinks && state->shrunk < MOST_SHRUNK && latest_is_generated()) {
        shrink_history(found, HISTORY_EFFORT / current_lane->slowness);
        replay_and_gather(held, found);
    }
}

/* For a failure that needs what earlier runs left behind, which no experiment keeps. */
static void try_without_faults(script *found, evidence *held) {
    for (unsigned arm = found->last.faults.count; arm-- > 0;) {
        const fault_plan before = found->last.faults;
        remove_arm(&found->last.faults, arm);
        if (!replay_and_gather(held, found)) {
            found->last.faults = before;
        }
    }
}

static defect_id explain(inquiry *state, script *found, evidence *held) {
    const lc_rule *const checked = session.rule;
    defect_id known = {""};
    gather(held, found);
    if (found->history_count > 0) {
        try_without_faults(found, held);
    } else if (is_news(state, held)) {
        cut_history_down(state, found, held);
        known = narrow_down(state, found, held);
        if (known.text[0] == '\0' && is_news(state, held)) {
            shrink_evidence(state, checked, found, held);
            state->shrunk++;
        }
    }
    session.rule = checked;
    if (known.text[0] != '\0') {
        return known;
    }
    ledger_enter(state->ledger, held->blamed, held->witnesses);
    return defect_of(held);
}

static defect_id take_up(inquiry *state) {
    char *const first_sight = describe_stop();
    script *const found = xcalloc(1, sizeof *found);
    evidence held = {0};
    capture_script(found);
    gather(&held, found);
    defect_id id = {""};
    if (isolate_failure(found)) {
        id = explain(state, found, &held);
    } else if (is_time_to_conclude()) {
        /* It did fail, and there is no time to play it again for its timeline. */
        ledger_enter(state->ledger, held.blamed, held.witnesses);
        id = defect_of(&held);
    } else {
        doubt(state, held.blamed, first_sight);
    }
    json_decref(held.witnesses);
    free(found);
    free(first_sight);
    return id;
}

/* A detector's findings do not cut a run short, and it tells of each only once. */
static defect_id take_up_findings(inquiry *state) {
    finding_record *const findings = &session.shared->findings;
    finding_record *const first_seen = xcalloc(1, sizeof *first_seen);
    *first_seen = *findings;
    defect_id id = {""};
    if (findings->items[0].is_unsure) {
        char *const race = describe_stop();
        char *const message =
            xasprintf("%s reports that %s. %s", current_lane->name, race, findings->items[0].doubt);
        ledger_doubt(state->ledger, latest_blame(), message);
        free(message);
        free(race);
    } else {
        id = take_up(state);
    }
    /* Those that shrinking lost stay unknown, to be met again and get a replay of their own. */
    if (id.text[0] == '\0' || findings->count == 0) {
        *findings = *first_seen;
    }
    mark_findings_known();
    free(first_seen);
    return id;
}

defect_id inquire(inquiry *state) {
    if (session.shared->findings.count > 0) {
        return take_up_findings(state);
    }
    char sighting[24];
    PUT_TEXT(sighting, "%" PRIx64, latest_sighting());
    defect_id id;
    PUT_TEXT(id.text, "%s", text_in(state->sightings, sighting));
    const json_int_t tries = json_integer_value(json_object_get(state->sightings, sighting));
    if (id.text[0] == '\0' && tries < MOST_TRIES_TO_REPRODUCE) {
        id = take_up(state);
        json_object_set_new(state->sightings, sighting,
                            id.text[0] != '\0' ? json_string(id.text) : json_integer(tries + 1));
    }
    return id;
}
