#include "reports/model/report.h"

#include "reports/model/record.h"
#include "reports/text/ranking.h"
#include "reports/text/text.h"

#include <stdlib.h>
#include <strings.h>

static const char *const verdict_names[VERDICT_COUNT] = {
    [VERDICT_SKIP] = "skip",
    [VERDICT_PASS] = "pass",
    [VERDICT_INCONCLUSIVE] = "inconclusive",
    [VERDICT_DEVIATES] = "deviates",
    [VERDICT_FAIL] = "fail",
};

const char *verdict_name(verdict value) { return verdict_names[value]; }

bool verdict_parse(const char *name, verdict *value) {
    for (size_t i = 0; i < COUNT_OF(verdict_names); i++) {
        if (strcasecmp(name, verdict_names[i]) == 0) {
            *value = (verdict)i;
            return true;
        }
    }
    return false;
}

bool verdict_is_finding(verdict value) {
    return value == VERDICT_FAIL || value == VERDICT_DEVIATES;
}

bool is_process_rule(const char *id) { return starts_with(id, "process."); }

bool is_remark_rule(const char *id) { return same_text(id, "pool.has-lifecycle"); }

verdict witness_verdict(const result *finding, const witness *run) {
    return run->deviates ? VERDICT_DEVIATES : finding->verdict;
}

const char *witness_known(const result *finding, const witness *run) {
    return has_text(run->defect) ? run->known : finding->known;
}

void report_free(report *doomed) { record_free(&report_type, doomed); }

void result_free(result *doomed) { record_free(&result_type, doomed); }

void name_list_free(name_list *doomed) {
    for (size_t i = 0; i < doomed->count; i++) {
        free(doomed->items[i]);
    }
    free(doomed->items);
    *doomed = (name_list){0};
}

target_info *report_add_target(report *owner) {
    return APPEND(owner->targets, owner->targets_count);
}

rule_info *report_add_rule(report *owner) { return APPEND(owner->rules, owner->rules_count); }

result *report_add_result(report *owner) { return APPEND(owner->results, owner->results_count); }

void name_list_add(name_list *list, const char *name) {
    *APPEND(list->items, list->count) = xstrdup(name);
}

void name_list_add_once(name_list *list, const char *name) {
    for (size_t i = 0; i < list->count; i++) {
        if (same_text(list->items[i], name)) {
            return;
        }
    }
    if (has_text(name)) {
        name_list_add(list, name);
    }
}

result result_copy(const result *original) {
    result copy;
    record_copy(&result_type, original, &copy, copy_verbatim);
    return copy;
}

const target_info *report_find_target(const report *owner, const char *name) {
    for (size_t i = 0; i < owner->targets_count; i++) {
        if (same_text(owner->targets[i].name, name)) {
            return &owner->targets[i];
        }
    }
    return NULL;
}

const rule_info *report_find_rule(const report *owner, const char *id) {
    for (size_t i = 0; i < owner->rules_count; i++) {
        if (same_text(owner->rules[i].id, id)) {
            return &owner->rules[i];
        }
    }
    return NULL;
}

enum { BY_TARGET, BY_RULE, BY_LANE, BY_ARRIVAL, KEY_COUNT };

typedef struct sortable {
    size_t keys[KEY_COUNT];
    result value;
} sortable;

static int compare_keys(const void *left, const void *right) {
    const size_t *first = ((const sortable *)left)->keys;
    const size_t *second = ((const sortable *)right)->keys;
    for (size_t i = 0; i < KEY_COUNT; i++) {
        if (first[i] != second[i]) {
            return first[i] < second[i] ? -1 : 1;
        }
    }
    return 0;
}

void report_sort(report *owner) {
    static const char *const usual_lanes[] = {"sim", "native", "tsan", "helgrind"};
    ranking targets = {0};
    ranking rules = {0};
    ranking lanes = {0};
    for (size_t i = 0; i < owner->targets_count; i++) {
        ranking_add(&targets, owner->targets[i].name);
    }
    for (size_t i = 0; i < owner->rules_count; i++) {
        ranking_add(&rules, owner->rules[i].id);
    }
    for (size_t i = 0; i < COUNT_OF(usual_lanes); i++) {
        ranking_add(&lanes, usual_lanes[i]);
    }
    sortable *order = xcalloc(owner->results_count, sizeof *order);
    for (size_t i = 0; i < owner->results_count; i++) {
        const result *each = &owner->results[i];
        order[i] =
            (sortable){{ranking_place(&targets, each->target), ranking_place(&rules, each->rule),
                        ranking_place(&lanes, each->lane), i},
                       *each};
    }
    qsort(order, owner->results_count, sizeof *order, compare_keys);
    for (size_t i = 0; i < owner->results_count; i++) {
        owner->results[i] = order[i].value;
    }
    free(order);
    ranking_free(&targets);
    ranking_free(&rules);
    ranking_free(&lanes);
}
