#include "reports/gate/gate.h"

#include "reports/model/report.h"
#include "reports/text/text.h"

void gate_mark_known(result *one, const baseline *known) {
    const baseline_line *entry = baseline_find(known, one);
    text_replace(&one->known, entry != NULL ? xstrdup(entry->reason) : NULL);
}

static char *describe_stale(const baseline *known, const baseline_line *entry) {
    const bool has_reason = has_text(entry->reason);
    return xasprintf("%s:%u lists this as %s%s%s%s, but it now passes; remove that line",
                     or_empty(known->path), entry->number, verdict_name(entry->verdict),
                     has_reason ? " (" : "", entry->reason, has_reason ? ")" : "");
}

void gate_apply_baseline(report *run, const baseline *known) {
    for (size_t i = 0; i < run->results_count; i++) {
        gate_mark_known(&run->results[i], known);
        text_replace(&run->results[i].stale, NULL);
    }
    for (size_t i = 0; i < known->lines_count; i++) {
        const result *pass = baseline_disproof(&known->lines[i], run);
        if (pass != NULL && pass->stale == NULL) {
            run->results[pass - run->results].stale = describe_stale(known, &known->lines[i]);
        }
    }
}

void gate_review_stale(report *sorted) {
    result *const results = sorted->results;
    for (size_t first = 0, end = 0; first < sorted->results_count && sorted->merged_count > 0;
         first = end) {
        bool still_found = false;
        while (end < sorted->results_count && same_text(results[end].rule, results[first].rule) &&
               same_text(results[end].target, results[first].target)) {
            still_found = still_found || results[end].known != NULL;
            end++;
        }
        for (size_t i = first; i < end && still_found; i++) {
            text_replace(&results[i].stale, NULL);
        }
    }
}

gate_status gate_result_status(const result *one, bool strict) {
    if (one->stale != NULL) {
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

gate_status gate_exit_status(const report *run) {
    gate_status status = run->run.complete ? GATE_CLEAR : GATE_NO_VERDICT;
    for (size_t i = 0; i < run->results_count && status != GATE_UNEXPECTED; i++) {
        const gate_status own = gate_result_status(&run->results[i], run->run.strict);
        status = own != GATE_CLEAR ? own : status;
    }
    return status;
}
