#include "reports/model/merge.h"

#include "reports/model/record.h"
#include "reports/model/report.h"
#include "reports/text/text.h"

#include <stdlib.h>

static void add_to(uint64_t *sum, uint64_t more) {
    *sum = more > UINT64_MAX - *sum ? UINT64_MAX : *sum + more;
}

/* Source lines compare equal across builds, and offsets serve where there are none. */
static bool same_location(const location *left, const location *right) {
    if (has_text(left->file) || has_text(right->file)) {
        return same_text(left->file, right->file) && left->line == right->line;
    }
    return same_text(left->module, right->module) && same_text(left->function, right->function) &&
           left->offset == right->offset;
}

static fault_site *site_like(fault_use *use, const fault_site *like) {
    for (size_t i = 0; i < use->sites_count; i++) {
        if (same_text(use->sites[i].call, like->call) &&
            same_location(&use->sites[i].at, &like->at)) {
            return &use->sites[i];
        }
    }
    fault_site *added = APPEND(use->sites, use->sites_count);
    record_copy(&fault_site_type, like, added, copy_verbatim);
    added->reached = added->failed = 0;
    return added;
}

static fault_use *use_named(result *owner, const char *name) {
    for (size_t i = 0; i < owner->faults_count; i++) {
        if (same_text(owner->faults[i].name, name)) {
            return &owner->faults[i];
        }
    }
    fault_use *added = APPEND(owner->faults, owner->faults_count);
    added->name = xstrdup(or_empty(name));
    return added;
}

void result_add_coverage(result *into, const result *more) {
    for (size_t i = 0; i < more->faults_count; i++) {
        const fault_use *from = &more->faults[i];
        fault_use *use = use_named(into, from->name);
        add_to(&use->armed, from->armed);
        add_to(&use->fired, from->fired);
        for (size_t j = 0; j < from->sites_count; j++) {
            fault_site *site = site_like(use, &from->sites[j]);
            add_to(&site->reached, from->sites[j].reached);
            add_to(&site->failed, from->sites[j].failed);
        }
    }
}

static bool stands_at(const witness *race, const location *place) {
    for (size_t i = 0; i < race->threads_count; i++) {
        if (race->threads[i].stack_count > 0 && same_location(race->threads[i].stack, place)) {
            return true;
        }
    }
    return false;
}

static bool accesses_are_among(const witness *race, const witness *other) {
    bool has_stacks = false;
    for (size_t i = 0; i < race->threads_count; i++) {
        if (race->threads[i].stack_count > 0) {
            has_stacks = true;
            if (!stands_at(other, race->threads[i].stack)) {
                return false;
            }
        }
    }
    return has_stacks ||
           (same_location(&race->at, &other->at) && same_text(race->happened, other->happened));
}

/* The first release gave no ids. It told only races apart, each by its pair of accesses. */
static bool is_same_defect(const char *rule, const witness *one, const witness *other) {
    if (has_text(one->defect) || has_text(other->defect)) {
        return same_text(one->defect, other->defect);
    }
    return !same_text(rule, "process.no-race") ||
           (accesses_are_among(one, other) && accesses_are_among(other, one));
}

static witness *witness_like(const result *owner, const witness *like) {
    for (size_t i = 0; i < owner->witnesses_count; i++) {
        if (is_same_defect(owner->rule, &owner->witnesses[i], like)) {
            return &owner->witnesses[i];
        }
    }
    return NULL;
}

static void borrow(char **text, const char *other) {
    if (*text == NULL) {
        *text = copy_verbatim(other, 0);
    }
}

static void take_new_defects(result *into, result *from) {
    for (size_t i = 0; i < from->witnesses_count; i++) {
        witness *next = &from->witnesses[i];
        witness *held = witness_like(into, next);
        next->deviates = next->deviates || from->verdict < into->verdict;
        if (held != NULL) {
            if (held->deviates == next->deviates) {
                borrow(&held->known, next->known);
            }
            held->deviates = held->deviates && next->deviates;
        } else if (has_text(next->defect) || !next->deviates) {
            *APPEND(into->witnesses, into->witnesses_count) = *next;
            *next = (witness){0};
        }
    }
}

/* What one run knew must not cover a defect that only the other found. */
static void review_known(result *merged) {
    for (size_t i = 0; i < merged->witnesses_count; i++) {
        const witness *each = &merged->witnesses[i];
        if (!each->deviates && witness_known(merged, each) == NULL) {
            text_replace(&merged->known, NULL);
        }
    }
}

/* What a process rule could not watch is told under the rule whose check it was. */
static void keep_doubt(result *finding, const result *doubt) {
    finding->partial = true;
    if (finding->note == NULL && !is_process_rule(finding->rule) && !has_text(doubt->blocked_by)) {
        finding->note =
            xasprintf("part of its search had no verdict: %s", or_empty(doubt->message));
    }
}

/* A cause that stays when a blocking defect is mended says more than that defect. */
static bool outranks(const result *one, const result *other) {
    return one->verdict != other->verdict
               ? one->verdict > other->verdict
               : has_text(other->blocked_by) && !has_text(one->blocked_by);
}

void result_merge(result *into, result *later) {
    result lesser = *later;
    if (outranks(later, into)) {
        lesser = *into;
        *into = *later;
    }
    *later = (result){0};
    if (!verdict_is_finding(into->verdict)) {
        add_to(&into->schedules, lesser.schedules);
        add_to(&into->distinct_schedules, lesser.distinct_schedules);
    }
    add_to(&into->faults_fired, lesser.faults_fired);
    into->seconds += lesser.seconds;
    into->partial = into->partial || lesser.partial;
    if (verdict_is_finding(into->verdict) && lesser.verdict == VERDICT_INCONCLUSIVE) {
        keep_doubt(into, &lesser);
    }
    result_add_coverage(into, &lesser);
    const bool takes_note = into->note == NULL && lesser.note != NULL;
    borrow(&into->note, lesser.note);
    if (into->verdict == lesser.verdict) {
        if (takes_note && into->verdict == VERDICT_PASS) {
            text_replace(&into->message, copy_verbatim(lesser.message, 0));
        }
        borrow(&into->known, lesser.known);
        borrow(&into->stale, lesser.stale);
    }
    if (verdict_is_finding(lesser.verdict)) {
        take_new_defects(into, &lesser);
        review_known(into);
    }
    result_free(&lesser);
}

bool results_are_alike(const result *left, const result *right) {
    return same_text(left->rule, right->rule) && same_text(left->target, right->target) &&
           same_text(left->lane, right->lane);
}

result *report_merge_result(report *into, result *addition) {
    for (size_t i = into->results_count; i-- > 0;) {
        if (results_are_alike(&into->results[i], addition)) {
            result_merge(&into->results[i], addition);
            return &into->results[i];
        }
    }
    result *added = report_add_result(into);
    *added = *addition;
    *addition = (result){0};
    return added;
}
