#include "reports/gate/baseline.h"

#include "reports/model/report.h"
#include "reports/text/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

void baseline_line_free(baseline_line *doomed) {
    free(doomed->text);
    free(doomed->target);
    free(doomed->rule);
    free(doomed->defect);
    free(doomed->reason);
}

void baseline_free(baseline *doomed) {
    for (size_t i = 0; i < doomed->lines_count; i++) {
        baseline_line_free(&doomed->lines[i]);
    }
    free(doomed->lines);
    free(doomed->path);
    *doomed = (baseline){0};
}

bool is_defect_id(const char *text) {
    return strlen(or_empty(text)) == DEFECT_ID_DIGITS &&
           strspn(text, "0123456789abcdef") == DEFECT_ID_DIGITS;
}

/* A result file spells out the bytes of a name that are not UTF-8, so entries do the same. */
char *entry_name(const char *target) {
    return text_as_utf8(or_empty(target), strlen(or_empty(target)));
}

/* Letter case tells two cases apart, but nothing else. */
bool entry_covers_target(const baseline_line *entry, const char *target, const char *suite) {
    if (entry->target == NULL) {
        return false;
    }
    char *name = entry_name(has_text(suite) ? suite : target);
    const size_t length = strlen(name);
    const char *rest =
        strncasecmp(entry->target, name, length) == 0 ? entry->target + length : NULL;
    free(name);
    return rest != NULL && (*rest == '\0' || (has_text(suite) && starts_with(target, suite) &&
                                              strcmp(rest, target + strlen(suite)) == 0));
}

bool entry_is_of_target(const baseline_line *entry, const result *one) {
    return entry_covers_target(entry, one->target, one->suite);
}

bool entry_is_about(const baseline_line *entry, const result *one) {
    return entry->target != NULL && strcasecmp(entry->rule, or_empty(one->rule)) == 0 &&
           entry_is_of_target(entry, one);
}

static const baseline_line *find_rule(const baseline *known, const result *one, verdict given) {
    for (const baseline_line *entry = known->lines; entry < known->lines + known->lines_count;
         entry++) {
        if (entry->defect == NULL && entry->verdict == given && entry_is_about(entry, one)) {
            return entry;
        }
    }
    return NULL;
}

const baseline_line *baseline_find_rule(const baseline *known, const result *one) {
    return find_rule(known, one, one->verdict);
}

/* A defect that is known to fail may also deviate elsewhere, but not the other way round. */
const baseline_line *baseline_find_defect(const baseline *known, const result *finding,
                                          const witness *run) {
    const verdict given = witness_verdict(finding, run);
    for (const baseline_line *entry = known->lines; entry < known->lines + known->lines_count;
         entry++) {
        if (entry->defect != NULL && same_text(entry->defect, run->defect) &&
            entry->verdict >= given && entry_is_of_target(entry, finding)) {
            return entry;
        }
    }
    const baseline_line *whole = baseline_find_rule(known, finding);
    return whole != NULL ? whole : find_rule(known, finding, given);
}

/* Every check adds to the process rules, so only a whole run can clear one. */
static bool is_partial(const result *one, const run_info *run) {
    return one->partial || (is_process_rule(one->rule) && run->shards > 1);
}

static const result *disproof_of_rule(const baseline_line *entry, const report *run) {
    const result *pass = NULL;
    for (size_t i = 0; i < run->results_count; i++) {
        const result *each = &run->results[i];
        if (!entry_is_about(entry, each)) {
            continue;
        }
        if (each->verdict == entry->verdict) {
            return NULL;
        }
        if (pass == NULL && each->verdict == VERDICT_PASS && !is_partial(each, &run->run)) {
            pass = each;
        }
    }
    return pass;
}

/* A finding without an id may be any defect. */
static bool may_show(const result *one, const baseline_line *entry) {
    bool is_unnamed = one->witnesses_count == 0;
    for (size_t i = 0; i < one->witnesses_count; i++) {
        if (same_text(one->witnesses[i].defect, entry->defect)) {
            return entry_is_of_target(entry, one);
        }
        is_unnamed = is_unnamed || !has_text(one->witnesses[i].defect);
    }
    return is_unnamed && verdict_is_finding(one->verdict) && entry_is_about(entry, one);
}

/* A defect may show under any rule, and so in any shard. */
static const result *disproof_of_defect(const baseline_line *entry, const report *run) {
    const result *searched = NULL;
    for (size_t i = 0; i < run->results_count; i++) {
        const result *each = &run->results[i];
        const bool is_about = entry_is_about(entry, each);
        if (may_show(each, entry) || (is_about && each->verdict == VERDICT_INCONCLUSIVE)) {
            return NULL;
        }
        if (searched == NULL && is_about && each->verdict != VERDICT_SKIP && !each->partial) {
            searched = each;
        }
    }
    return run->run.shards > 1 ? NULL : searched;
}

/* An entry for a whole suite may be about any of its cases. */
static bool lacks_a_case(const baseline_line *entry, const report *run) {
    for (const result *each = run->results; each < run->results + run->results_count; each++) {
        if (has_text(each->suite) && each->partial && entry_is_about(entry, each) &&
            entry_covers_target(entry, each->suite, NULL)) {
            return true;
        }
    }
    return false;
}

const result *baseline_disproof(const baseline_line *entry, const report *run) {
    /* An interrupted run may not have reached the lane that has the finding. */
    if (entry->target == NULL || !run->run.complete || lacks_a_case(entry, run)) {
        return NULL;
    }
    return entry->defect != NULL ? disproof_of_defect(entry, run) : disproof_of_rule(entry, run);
}
