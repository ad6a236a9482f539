/* What the worker knows, and what it makes of a target. */
#include "harness/rules/catalogue.h"
#include "harness/worker/requests.h"
#include "harness/worker/session.h"
#include "harness/worker/symbols.h"

#include <string.h>

static json_t *scenario_names(const lc_rule *rule) {
    json_t *const names = json_array();
    for (size_t i = 0; i < scenario_count(rule); i++) {
        json_array_append_new(names, json_string(rule->scenarios[i].name));
    }
    return names;
}

json_t *answer_catalogue(const json_t *request) {
    static const char *const levels[] = {
        [LC_SAFETY] = "safety", [LC_PROMISED] = "promise", [LC_ADVICE] = "advice"};
    (void)request;
    json_t *const kinds = json_array();
    for (size_t i = 0; i < kind_count(); i++) {
        json_array_append_new(kinds, json_pack("{s:s, s:s}", "name", kind_at(i)->name, "summary",
                                               kind_at(i)->summary));
    }
    json_t *const rules = json_array();
    for (size_t i = 0; i < rule_count(); i++) {
        const lc_rule *const rule = rule_at(i);
        json_array_append_new(rules,
                              json_pack("{s:s, s:s, s:s, s:s, s:s, s:s, s:o}", "id", rule->id,
                                        "level", levels[rule->level], "statement", rule->statement,
                                        "source", rule->source, "reason", rule->reason, "mend",
                                        rule->mend, "scenarios", scenario_names(rule)));
    }
    json_t *const faults = json_array();
    for (size_t i = 0; i < fault_count(); i++) {
        json_array_append_new(faults, json_pack("{s:s, s:s}", "name", fault_at(i)->name, "summary",
                                                fault_at(i)->summary));
    }
    return json_pack("{s:o, s:o, s:o}", "kinds", kinds, "rules", rules, "faults", faults);
}

static json_t *add_flags(json_t *list, const lc_flag_name *names, lc_flags declared) {
    for (; names != NULL && names->name != NULL; names++) {
        if ((names->bit & declared) != 0) {
            json_array_append_new(list, json_string(names->name));
        }
    }
    return list;
}

static json_t *declared_limits(void) {
    const lc_flags limits = current_target.adapter.common.limits;
    json_t *const list = add_flags(add_flags(json_array(), common_limits, limits),
                                   current_target.kind->limits, limits);
    const char *clauses = current_target.forbids;
    char clause[REASON_SIZE];
    while (next_word(&clauses, ",", clause, sizeof clause)) {
        const char *const words = clause + strspn(clause, " \t\r\n");
        if (words[0] != '\0') {
            json_array_append_new(list, json_sprintf("no %s", words));
        }
    }
    return list;
}

static int effort_of(const lc_rule *rule) {
    unsigned sum = 0;
    for (size_t i = 0; i < scenario_count(rule); i++) {
        const lc_scenario *const scenario = &rule->scenarios[i];
        sum += reason_to_skip_scenario(rule, scenario) == NULL ? lc_effort_of(scenario) : 0;
    }
    return (int)sum;
}

static json_t *rules_that_apply(void) {
    json_t *const ids = json_object();
    for (size_t i = 0; i < rule_count(); i++) {
        const lc_rule *const rule = rule_at(i);
        if (rule_is_of(rule, current_target.kind->name) && reason_to_skip_rule(rule) == NULL) {
            json_object_set_new(ids, rule->id, json_true());
        }
    }
    return ids;
}

/* Compares the rules that apply as the adapter stands now with those that did, and restores it. */
static void weigh_addition(json_t *best, const target_copy *actual, const char *kind,
                           const char *name) {
    json_t *const after = rules_that_apply();
    current_target = *actual;
    json_t *const before = rules_that_apply();
    json_t *const gained = json_array();
    const char *id = NULL;
    json_t *unused = NULL;
    json_object_foreach(after, id, unused) {
        if (json_object_get(before, id) == NULL) {
            json_array_append_new(gained, json_string(id));
        }
    }
    if (json_array_size(gained) > json_array_size(json_object_get(best, "rules"))) {
        json_object_update_new(
            best, json_pack("{s:s, s:s, s:O}", "kind", kind, "name", name, "rules", gained));
    }
    json_decref(gained);
    json_decref(before);
    json_decref(after);
}

/* The one operation or promise that would switch on the most rules, or NULL. */
static json_t *best_addition(void) {
    const target_copy actual = current_target;
    json_t *const best = json_object();
    for (const lc_operation *each = actual.kind->operations; each->name != NULL; each++) {
        /* It is only looked at, never called. */
        memset(current_target.adapter.bytes + each->offset, 1, sizeof(void *));
        weigh_addition(best, &actual, "operation", each->name);
    }
    for (const lc_flag_name *each = actual.kind->promises; each != NULL && each->name != NULL;
         each++) {
        current_target.adapter.common.promises |= each->bit;
        weigh_addition(best, &actual, "promise", each->name);
    }
    return json_object_size(best) > 0 ? best : NULL;
}

json_t *answer_describe(const json_t *request) {
    json_t *const error = open_target(request, false);
    if (error != NULL) {
        return error;
    }
    const lc_kind *const kind = current_target.kind;
    json_t *const operations = json_array();
    for (const lc_operation *operation = kind->operations; operation->name != NULL; operation++) {
        if (target_offers(operation)) {
            json_array_append_new(operations, json_string(operation->name));
        }
    }
    json_t *const rules = json_array();
    for (size_t i = 0; i < rule_count(); i++) {
        const lc_rule *const rule = rule_at(i);
        if ((rule_is_of(rule, "process") && !rule->is_for_programs) ||
            rule_is_of(rule, kind->name)) {
            json_array_append_new(rules,
                                  json_pack("{s:s, s:s?, s:i}", "id", rule->id, "skip",
                                            reason_to_skip_rule(rule), "effort", effort_of(rule)));
        }
    }
    return json_pack(
        "{s:o, s:s, s:o, s:o, s:o, s:o, s:b, s:o*}", "name", json_text(current_target.name), "kind",
        kind->name, "promises",
        add_flags(json_array(), kind->promises, current_target.adapter.common.promises), "limits",
        declared_limits(), "operations", operations, "rules", rules, "starts_threads",
        session.shared->load_starts_threads, "unlock", best_addition());
}
