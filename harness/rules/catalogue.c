#include "harness/rules/catalogue.h"

#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

REGISTRY(lc_kinds, lc_kind);
REGISTRY(lc_rules, lc_rule);

size_t kind_count(void) { return REGISTERED(lc_kinds); }

const lc_kind *kind_at(size_t index) { return __start_lc_kinds[index]; }

const lc_kind *kind_named(const char *name) {
    for (size_t i = 0; i < kind_count(); i++) {
        if (strcmp(kind_at(i)->name, name) == 0) {
            return kind_at(i);
        }
    }
    return NULL;
}

size_t rule_count(void) { return REGISTERED(lc_rules); }

bool rule_is_of(const lc_rule *rule, const char *kind) {
    const size_t length = strlen(kind);
    return strncmp(rule->id, kind, length) == 0 && rule->id[length] == '.';
}

static int compare_rules(const void *left_entry, const void *right_entry) {
    const lc_rule *const left = *(const lc_rule *const *)left_entry;
    const lc_rule *const right = *(const lc_rule *const *)right_entry;
    const int process_first = rule_is_of(right, "process") - rule_is_of(left, "process");
    return process_first != 0 ? process_first : strcmp(left->id, right->id);
}

const lc_rule *rule_at(size_t index) {
    static const void **sorted;
    if (sorted == NULL) {
        sorted = xcalloc(rule_count(), sizeof *sorted);
        memcpy(sorted, __start_lc_rules, rule_count() * sizeof *sorted);
        qsort(sorted, rule_count(), sizeof *sorted, compare_rules);
    }
    return sorted[index];
}

const lc_rule *rule_named(const char *id) {
    for (size_t i = 0; i < rule_count(); i++) {
        if (strcmp(__start_lc_rules[i]->id, id) == 0) {
            return __start_lc_rules[i];
        }
    }
    return NULL;
}

const lc_rule *process_rule_for(stop_kind kind) {
    static const char *const ids[STOP_KINDS] = {
        [STOP_CRASH] = "process.no-crash",
        [STOP_HANG] = "process.no-hang",
        [STOP_USE_AFTER_FREE] = "process.no-use-after-free",
        [STOP_MISUSE] = "process.valid-sync",
        [STOP_LEAK] = "process.no-leak",
        [STOP_RACE] = "process.no-race",
        [STOP_LOCK_ORDER] = "process.lock-order",
    };
    return kind < COUNT_OF(ids) && ids[kind] != NULL ? rule_named(ids[kind]) : NULL;
}

size_t scenario_count(const lc_rule *rule) {
    size_t count = 0;
    while (count < LC_MAX_SCENARIOS && rule->scenarios[count].run != NULL) {
        count++;
    }
    return count;
}

const lc_scenario *scenario_named(const lc_rule *rule, const char *name) {
    for (size_t i = 0; i < scenario_count(rule); i++) {
        if (strcmp(rule->scenarios[i].name, name) == 0) {
            return &rule->scenarios[i];
        }
    }
    return NULL;
}

bool next_word(const char **list, const char *separators, char *word, size_t size) {
    if (*list == NULL) {
        return false;
    }
    *list += strspn(*list, separators);
    const size_t length = strcspn(*list, separators);
    snprintf(word, size, "%.*s", (int)length, *list);
    *list += length;
    return length > 0;
}
