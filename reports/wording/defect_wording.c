#include "reports/wording/defect_wording.h"

#include "reports/gate/gate.h"
#include "reports/text/text.h"

#include <stdlib.h>
#include <string.h>

/* A defect without a summary has its result's message, whose end may repeat the fault. */
char *defect_headline(const defect *one) {
    if (!has_text(one->summary)) {
        return xasprintf("breaks %s", one->lead.under->rule);
    }
    char *headline = xasprintf("%.*s", first_line(one->summary), one->summary);
    char *aside = xasprintf(" [%s]", one->lead.run->fault);
    char *repeated = has_text(one->lead.run->fault) ? strstr(headline, aside) : NULL;
    if (repeated != NULL) {
        *repeated = '\0';
    }
    free(aside);
    return headline;
}

char *defect_rules_text(const defect *one) {
    name_list rules = {0};
    name_list lanes = {0};
    for (size_t i = 0; i < one->sightings_count; i++) {
        const sighting seen = one->sightings[i];
        const bool is_excused = one->known == NULL && witness_known(seen.under, seen.run) != NULL;
        char *rule = with_aside(seen.under->rule, is_excused ? "known" : "");
        name_list_add_once(&rules, rule);
        name_list_add_once(&lanes, seen.under->lane);
        free(rule);
    }
    char *text = names_text(&rules);
    char *lane_names = names_text(&lanes);
    if (!same_text(lane_names, "sim")) {
        text_replace(&text, xasprintf("%s [%s]", text, lane_names));
    }
    free(lane_names);
    name_list_free(&lanes);
    name_list_free(&rules);
    return text;
}

char *defect_identity_text(const defect *one) {
    if (!has_text(one->id)) {
        return xstrdup("");
    }
    return xasprintf("%s, which needs %s fault", one->id, one->needs_fault ? "a" : "no");
}

char *defect_blocks_text(const defect *one) {
    name_list rules = {0};
    for (size_t i = 0; i < one->blocked_count; i++) {
        name_list_add_once(&rules, one->blocked[i]->rule);
    }
    char *text = names_brief(&rules);
    if (rules.count > 0) {
        text_replace(&text, xasprintf("%s cannot be checked until this is mended", text));
    }
    name_list_free(&rules);
    return text;
}

char *defect_reason_text(const defect *one) {
    return xstrdup(starts_with(one->summary, or_empty(one->known)) ? "" : one->known);
}

char *excuse_text(const char *excuse) {
    return has_text(excuse) ? xasprintf("If its documentation says so, declare %s.", excuse)
                            : xstrdup("");
}

const char *witness_advice(const report *view, sighting seen) {
    return has_text(seen.run->advice) ? seen.run->advice
                                      : report_find_rule(view, seen.under->rule)->mend;
}

static bool is_same_line(const location *one, const location *other) {
    return one->line == other->line && same_text(one->file, other->file);
}

static bool is_shown_anyway(const witness *run, const location *at) {
    for (size_t i = 0; i < run->related_count; i++) {
        if (is_same_line(at, &run->related[i].at)) {
            return true;
        }
    }
    return is_same_line(at, &run->at);
}

const location *fault_location(const witness *run) {
    for (size_t i = 0; i < run->timeline_count && has_text(run->fault); i++) {
        const location *at = &run->timeline[i].at;
        if (same_text(run->timeline[i].kind, "fault")) {
            return has_text(at->file) && !is_shown_anyway(run, at) ? at : NULL;
        }
    }
    return NULL;
}

static phrase count_of(const defect_list *found, verdict which, const char *noun) {
    size_t all = 0;
    size_t known = 0;
    for (const defect *each = found->items; each < found->items + found->count; each++) {
        if (each->verdict == which && !each->is_remark) {
            all++;
            known += each->known != NULL;
        }
    }
    phrase words = all > 0 ? counted(all, noun) : (phrase){""};
    if (known > 0) {
        phrase_add(&words, " (%s known)", number(known).text);
    }
    return words;
}

phrase defects_phrase(const report *view, const defect_list *found) {
    phrase words = count_of(found, VERDICT_FAIL, "defect");
    const phrase deviations = count_of(found, VERDICT_DEVIATES, "deviation");
    if (has_text(deviations.text)) {
        phrase_add(&words, "%s%s", has_text(words.text) ? ", " : "", deviations.text);
    }
    if (has_text(words.text)) {
        return words;
    }
    const bool can_tell = gate_exit_status(view) != GATE_NO_VERDICT &&
                          tally_of(all_results(view)).verdicts[VERDICT_PASS] > 0;
    return can_tell ? (phrase){"no defects found"} : (phrase){"no verdict"};
}

static const char *outcome_without_failures(const report *view, const tally *counts) {
    if (counts->stale > 0) {
        return "The baseline is out of date";
    }
    if (gate_exit_status(view) == GATE_NO_VERDICT) {
        return "No verdict";
    }
    if (counts->verdicts[VERDICT_SKIP] == view->results_count) {
        return "Nothing was checked";
    }
    if (counts->verdicts[VERDICT_FAIL] + counts->verdicts[VERDICT_INCONCLUSIVE] > 0) {
        return "No new failures, but known findings remain";
    }
    return counts->verdicts[VERDICT_DEVIATES] > 0 ? "No failures, but some advice is not followed"
                                                  : "Every rule that was checked held";
}

phrase outcome_phrase(const report *view, const defect_list *found) {
    size_t refused = 0;
    bool any_known = false;
    for (size_t i = 0; i < found->count; i++) {
        refused += gate_refuses(&found->items[i], view->run.strict);
        any_known = any_known || (found->items[i].known != NULL && !found->items[i].is_remark);
    }
    const tally counts = tally_of(all_results(view));
    phrase words = {""};
    if (refused == 0) {
        phrase_add(&words, "%s", outcome_without_failures(view, &counts));
    } else {
        phrase_add(&words, "%s found%s", counted(refused, "defect").text,
                   any_known ? ", besides the known ones" : "");
    }
    phrase_add(&words, "%s", view->run.complete ? "" : "; the run is incomplete");
    return words;
}
