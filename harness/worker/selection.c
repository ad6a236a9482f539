#include "harness/worker/selection.h"

#include "base/memory.h"
#include "faults/engine/engine.h"
#include "harness/rules/catalogue.h"
#include "harness/rules/scenario.h"
#include "harness/rules/target.h"

#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

static char names[MAX_SELECTED][FAULT_NAME_SIZE] = {MOMENT};
static unsigned count = 1;

bool select_fault(const char *name) {
    if (fault_named(name) == NULL || strlen(name) >= FAULT_NAME_SIZE || count == MAX_SELECTED) {
        return false;
    }
    if (selected_index(name) == MAX_SELECTED) {
        snprintf(names[count++], FAULT_NAME_SIZE, "%s", name);
    }
    return true;
}

unsigned selected_count(void) { return count; }

const char *selected_name(unsigned index) { return names[index]; }

unsigned selected_index(const char *name) {
    for (unsigned i = 0; i < count; i++) {
        if (strcmp(names[i], name) == 0) {
            return i;
        }
    }
    return MAX_SELECTED;
}

typedef struct globs {
    size_t count;
    const char **items;
} globs;

static globs selected_scenarios;
static globs skipped_scenarios;

static void add_glob(globs *list, const char *glob) {
    list->items = xreallocarray(list->items, list->count + 1, sizeof *list->items);
    list->items[list->count++] = glob;
}

void select_scenarios(const char *glob) { add_glob(&selected_scenarios, glob); }

void skip_scenarios(const char *glob) { add_glob(&skipped_scenarios, glob); }

static bool any_matches(const globs *list, const lc_rule *rule, const lc_scenario *scenario) {
    char full_name[REASON_SIZE];
    snprintf(full_name, sizeof full_name, "%s/%s", rule->id, scenario->name);
    for (size_t i = 0; i < list->count; i++) {
        if (fnmatch(list->items[i], scenario->name, 0) == 0 ||
            fnmatch(list->items[i], full_name, 0) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_selected(const lc_rule *rule, const lc_scenario *scenario) {
    return (selected_scenarios.count == 0 || any_matches(&selected_scenarios, rule, scenario)) &&
           !any_matches(&skipped_scenarios, rule, scenario);
}

static bool is_allowed(const fault *candidate) {
    return !lc_limited(candidate->ruled_out_by) &&
           (current_lane->controlled || !candidate->needs_control);
}

fault_set ambient_faults(void) {
    fault_set set = 0;
    for (unsigned i = 0; i < count; i++) {
        const fault *const candidate = fault_named(names[i]);
        set |= (fault_set)(candidate->style == FAULT_AMBIENT && is_allowed(candidate)) << i;
    }
    return set;
}

fault_set swept_faults(const lc_scenario *scenario) {
    fault_set set = 0;
    const char *list = scenario->faults;
    char wanted[FAULT_NAME_SIZE];
    while (next_word(&list, " ", wanted, sizeof wanted)) {
        for (unsigned i = 0; i < count; i++) {
            const fault *const candidate = fault_named(names[i]);
            const bool stands_in =
                strcmp(candidate->name, OWN_POINTS_PREFIX) == 0 && own_points_stand_in_for(wanted);
            set |=
                (fault_set)(stands_in || (strcmp(names[i], wanted) == 0 && is_allowed(candidate)))
                << i;
        }
    }
    return set;
}

static const char *reason_for_no_fault(const lc_scenario *scenario) {
    static char text[REASON_SIZE];
    const char *list = scenario->faults;
    char name[FAULT_NAME_SIZE] = "";
    next_word(&list, " ", name, sizeof name);
    const fault *const first = fault_named(name);
    if (first != NULL && lc_limited(first->ruled_out_by)) {
        snprintf(text, sizeof text, "the adapter declares the limit %s",
                 limit_name(first->ruled_out_by));
    } else if (selected_index(name) == MAX_SELECTED) {
        snprintf(text, sizeof text, "it needs the fault %s, which is not selected", name);
    } else {
        snprintf(text, sizeof text, "it needs the fault %s, which needs --lane sim", name);
    }
    return text;
}

const char *reason_to_skip_scenario(const lc_rule *rule, const lc_scenario *scenario) {
    if (!is_selected(rule, scenario)) {
        return "none of its scenarios is selected";
    }
    const char *const unmet = unmet_need(&scenario->needs);
    if (unmet == NULL && scenario->is_generated && !current_lane->controlled) {
        return NEEDS_CONTROL;
    }
    if (unmet == NULL && scenario->needs_fault && swept_faults(scenario) == 0) {
        return reason_for_no_fault(scenario);
    }
    return unmet;
}

const char *reason_to_skip_rule(const lc_rule *rule) {
    const char *const unmet = unmet_need(&rule->needs);
    if (unmet != NULL || scenario_count(rule) == 0) {
        return unmet;
    }
    const lc_scenario *telling = &rule->scenarios[0];
    for (size_t i = 0; i < scenario_count(rule); i++) {
        if (reason_to_skip_scenario(rule, &rule->scenarios[i]) == NULL) {
            return NULL;
        }
        telling = is_selected(rule, telling) ? telling : &rule->scenarios[i];
    }
    return reason_to_skip_scenario(rule, telling);
}
