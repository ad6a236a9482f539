#include "harness/worker/defects/ledger.h"

#include "base/memory.h"
#include "harness/worker/requests.h"
#include "harness/worker/symbols.h"

#include <stdlib.h>
#include <string.h>

json_t *new_result(const lc_rule *rule, const char *verdict, const char *message) {
    return json_pack("{s:s, s:s, s:s, s:o, s:i, s:i}", "rule", rule->id, "lane", current_lane->name,
                     "verdict", verdict, "message", json_text(message), "schedules", 0,
                     "faults_fired", 0);
}

json_t *with_counts(json_t *result) {
    const planner *const plan = &session.shared->plan;
    uint64_t fired = 0;
    for (unsigned i = 0; i < selected_count(); i++) {
        fired += strcmp(selected_name(i), MOMENT) != 0 ? plan->faults[i].fired : 0;
    }
    json_object_set_new(result, "schedules", json_integer((json_int_t)plan->runs));
    json_object_set_new(result, "distinct_schedules",
                        json_integer((json_int_t)plan->distinct_runs));
    json_object_set_new(result, "faults_fired", json_integer((json_int_t)fired));
    return result;
}

static json_t *witnesses_under(const json_t *ledger, const char *rule) {
    return json_object_get(json_object_get(ledger, rule), "witnesses");
}

/* The size of the list if it is not there. */
static size_t index_of_defect(const json_t *witnesses, const char *defect) {
    size_t i = 0;
    while (i < json_array_size(witnesses) &&
           strcmp(text_in(json_array_get(witnesses, i), "defect"), defect) != 0) {
        i++;
    }
    return i;
}

static bool needs_fault(const json_t *witness) { return json_object_get(witness, "fault") != NULL; }

static bool is_news(const json_t *kept, const json_t *witness) {
    const json_t *const earlier =
        json_array_get(kept, index_of_defect(kept, text_in(witness, "defect")));
    return earlier == NULL || (needs_fault(earlier) && !needs_fault(witness));
}

bool ledger_lacks(const json_t *ledger, blame blamed, const json_t *witnesses) {
    const lc_rule *const rules[] = {blamed.own, blamed.other};
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        for (size_t j = 0; rules[i] != NULL && j < json_array_size(witnesses); j++) {
            if (is_news(witnesses_under(ledger, rules[i]->id), json_array_get(witnesses, j))) {
                return true;
            }
        }
    }
    return false;
}

bool ledger_has_without_fault(const json_t *ledger, const char *defect) {
    const char *rule = NULL;
    json_t *result = NULL;
    json_object_foreach((json_t *)ledger, rule, result) {
        const json_t *const kept = json_object_get(result, "witnesses");
        const json_t *const witness = json_array_get(kept, index_of_defect(kept, defect));
        if (witness != NULL && !needs_fault(witness)) {
            return true;
        }
    }
    return false;
}

static void put_message(json_t *result) {
    const json_t *const witness = json_array_get(json_object_get(result, "witnesses"), 0);
    const bool is_struck = needs_fault(witness);
    char *const message = xasprintf("expected that %s, but %s%s%s%s", text_in(witness, "expected"),
                                    text_in(witness, "happened"), is_struck ? " [" : "",
                                    text_in(witness, "fault"), is_struck ? "]" : "");
    json_object_set_new(result, "message", json_text(message));
    free(message);
}

static void enter_under(json_t *ledger, const lc_rule *rule, json_t *witness) {
    if (witnesses_under(ledger, rule->id) == NULL) {
        json_t *const result =
            with_counts(new_result(rule, rule->level == LC_ADVICE ? "deviates" : "fail", ""));
        json_object_set_new(result, "witnesses", json_array());
        json_object_set_new(ledger, rule->id, result);
    }
    json_t *const kept = witnesses_under(ledger, rule->id);
    const size_t index = index_of_defect(kept, text_in(witness, "defect"));
    if (index == json_array_size(kept)) {
        json_array_append(kept, witness);
    } else if (is_news(kept, witness)) {
        json_array_set(kept, index, witness);
    }
    put_message(json_object_get(ledger, rule->id));
}

void ledger_enter(json_t *ledger, blame blamed, const json_t *witnesses) {
    const lc_rule *const rules[] = {blamed.own, blamed.other};
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        for (size_t j = 0; rules[i] != NULL && j < json_array_size(witnesses); j++) {
            enter_under(ledger, rules[i], json_array_get(witnesses, j));
        }
    }
}

void ledger_doubt(json_t *ledger, blame blamed, const char *message) {
    const lc_rule *const rules[] = {blamed.own, blamed.other};
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        if (rules[i] != NULL && json_object_get(ledger, rules[i]->id) == NULL) {
            json_t *const result = with_counts(new_result(rules[i], "inconclusive", message));
            json_object_set_new(result, "also_charged", json_boolean(i > 0 && blamed.own != NULL));
            json_object_set_new(ledger, rules[i]->id, result);
        }
    }
}
