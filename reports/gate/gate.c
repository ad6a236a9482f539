#include "reports/gate/gate.h"

#include "reports/model/report.h"
#include "reports/text/text.h"

#include <stdlib.h>
#include <string.h>

#define THE_DEFECT "the defect "

static void set_reason(char **known, const baseline_line *entry) {
    text_replace(known, entry != NULL ? xstrdup(entry->reason) : NULL);
}

void gate_mark_known(result *one, const baseline *known) {
    const baseline_line *first = NULL;
    bool is_covered = verdict_is_finding(one->verdict);
    for (size_t i = 0; i < one->witnesses_count; i++) {
        witness *run = &one->witnesses[i];
        const baseline_line *entry = baseline_find_defect(known, one, run);
        set_reason(&run->known, has_text(run->defect) ? entry : NULL);
        if (!run->deviates) {
            first = first != NULL ? first : entry;
            is_covered = is_covered && entry != NULL;
        }
    }
    set_reason(&one->known, is_covered && first != NULL ? first : baseline_find_rule(known, one));
}

static void add_stale(result *one, const baseline *known, const baseline_line *entry) {
    text_buffer text;
    FILE *out = text_open(&text);
    if (one->stale != NULL) {
        fprintf(out, "%s\n", one->stale);
    }
    char *path = text_visible(or_empty(known->path), false);
    fprintf(out, "%s:%u lists ", path, entry->number);
    if (entry->defect != NULL) {
        fprintf(out, THE_DEFECT "%s", entry->defect);
    } else {
        fprintf(out, "this as %s", verdict_name(entry->verdict));
    }
    if (has_text(entry->reason)) {
        fprintf(out, " (%s)", entry->reason);
    }
    fprintf(out, ", but %s; remove that line",
            entry->defect != NULL ? "no run shows it now" : "it now passes");
    text_replace(&one->stale, text_close(&text));
    free(path);
}

void gate_apply_baseline(report *run, const baseline *known) {
    for (size_t i = 0; i < run->results_count; i++) {
        gate_mark_known(&run->results[i], known);
        text_replace(&run->results[i].stale, NULL);
    }
    for (size_t i = 0; i < known->lines_count; i++) {
        const result *disproof = baseline_disproof(&known->lines[i], run);
        if (disproof != NULL) {
            add_stale(&run->results[disproof - run->results], known, &known->lines[i]);
        }
    }
}

/* `claim` is a line that add_stale() wrote of the result. */
static bool still_holds(const char *claim, const result *of, const result *other) {
    const char *named = strstr(claim, " lists " THE_DEFECT);
    if (!same_text(of->target, other->target)) {
        return false;
    }
    if (named == NULL) {
        return other->known != NULL && same_text(of->rule, other->rule);
    }
    for (size_t i = 0; i < other->witnesses_count; i++) {
        const char *id = other->witnesses[i].defect;
        if (has_text(id) && starts_with(named + strlen(" lists " THE_DEFECT), id)) {
            return true;
        }
    }
    return false;
}

static void review_stale(result *one, const report *merged) {
    char *kept = NULL;
    for (char *rest = one->stale; rest != NULL;) {
        const char *claim = strsep(&rest, "\n");
        bool holds = false;
        for (size_t i = 0; i < merged->results_count && !holds; i++) {
            holds = still_holds(claim, one, &merged->results[i]);
        }
        if (!holds) {
            text_replace(&kept,
                         xasprintf("%s%s%s", or_empty(kept), kept != NULL ? "\n" : "", claim));
        }
    }
    text_replace(&one->stale, kept);
}

void gate_review_stale(report *merged) {
    for (size_t i = 0; i < merged->results_count && merged->merged_count > 0; i++) {
        review_stale(&merged->results[i], merged);
    }
}

static bool has_new_deviation(const result *one) {
    for (size_t i = 0; i < one->witnesses_count; i++) {
        if (one->witnesses[i].deviates && witness_known(one, &one->witnesses[i]) == NULL) {
            return true;
        }
    }
    return false;
}

gate_status gate_result_status(const result *one, bool strict) {
    if (one->stale != NULL || (strict && has_new_deviation(one))) {
        return GATE_UNEXPECTED;
    }
    if (one->known != NULL) {
        return GATE_CLEAR;
    }
    if (one->verdict == VERDICT_FAIL || (one->verdict == VERDICT_DEVIATES && strict)) {
        return GATE_UNEXPECTED;
    }
    return one->verdict == VERDICT_INCONCLUSIVE ? GATE_NO_VERDICT : GATE_CLEAR;
}

bool gate_refuses(const defect *one, bool strict) {
    return one->known == NULL && (one->verdict == VERDICT_FAIL || strict);
}

gate_status gate_exit_status(const report *run) {
    gate_status status = run->run.complete ? GATE_CLEAR : GATE_NO_VERDICT;
    for (size_t i = 0; i < run->results_count && status != GATE_UNEXPECTED; i++) {
        const gate_status own = gate_result_status(&run->results[i], run->run.strict);
        status = own != GATE_CLEAR ? own : status;
    }
    return status;
}
