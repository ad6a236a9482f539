#include "reports/wording/cases.h"

#include "reports/text/text.h"

const result *case_outcome(result_span of_case) {
    const result *worst = of_case.items;
    for (const result *each = worst; each < of_case.items + of_case.count; each++) {
        const bool is_new = each->verdict == worst->verdict && worst->known != NULL;
        worst = each->verdict > worst->verdict || is_new ? each : worst;
    }
    return worst;
}

phrase threadless_phrase(const result *one) {
    phrase words = {""};
    if (one->threadless) {
        phrase_add(&words, "it starts no thread%s",
                   one->schedules == 1 ? ", so it got one run" : "");
    }
    return words;
}

phrase cases_phrase(const report *view) {
    tally counts = {0};
    size_t cases = 0;
    size_t single_runs = 0;
    result_span span;
    for (size_t first = 0; first < view->results_count; first += span.count) {
        span = view_target_span(view, first);
        const result *outcome = case_outcome(span);
        if (has_text(outcome->test_case)) {
            cases++;
            counts.verdicts[outcome->verdict]++;
            counts.known[outcome->verdict] += outcome->known != NULL;
            single_runs += outcome->threadless && outcome->schedules == 1;
        }
    }
    phrase words = cases > 0 ? tally_phrase(&counts) : (phrase){""};
    if (single_runs > 0) {
        phrase_add(&words, "; %s %s", number(single_runs).text,
                   single_runs == 1 ? "starts no thread and got one run"
                                    : "start no thread and got one run each");
    }
    return words;
}
