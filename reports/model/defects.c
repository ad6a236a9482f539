#include "reports/model/defects.h"

#include "reports/model/record.h"
#include "reports/model/report.h"
#include "reports/text/ranking.h"
#include "reports/text/text.h"

#include <stdlib.h>
#include <string.h>

static char *key_of_id(const char *target, const char *id) {
    return xasprintf("id %zu %s%s", strlen(or_empty(target)), or_empty(target), or_empty(id));
}

/* Without an id, all that is known to be one defect is one run that two rules were charged with. */
static char *key_of(const result *finding, size_t index) {
    const witness *run = &finding->witnesses[index];
    if (has_text(run->defect)) {
        return key_of_id(finding->target, run->defect);
    }
    return xasprintf("run %zu %s\n%s\n%s", index, or_empty(finding->target),
                     or_empty(finding->lane),
                     has_text(run->token) ? run->token : or_empty(finding->rule));
}

static defect *find(const defect_list *list, const ranking *keys, const char *target,
                    const char *id) {
    char *key = key_of_id(target, id);
    size_t place = 0;
    const bool found = has_text(id) && ranking_find(keys, key, &place);
    free(key);
    return found ? &list->items[place] : NULL;
}

static void add_sightings(defect_list *list, ranking *keys, const result *finding) {
    for (size_t i = 0; i < finding->witnesses_count; i++) {
        char *key = key_of(finding, i);
        const size_t place = ranking_place(keys, key);
        defect *owner =
            place < list->count ? &list->items[place] : APPEND(list->items, list->count);
        *APPEND(owner->sightings, owner->sightings_count) =
            (sighting){finding, &finding->witnesses[i]};
        free(key);
    }
}

typedef struct rank {
    size_t keys[6];
} rank;

/* A kind's rule says what was expected, and only the `sim` lane's timelines are whole. */
static rank rank_of_sighting(sighting seen) {
    return (rank){{witness_verdict(seen.under, seen.run) != VERDICT_FAIL,
                   has_text(seen.run->fault) && has_text(seen.run->defect),
                   !same_text(seen.under->lane, "sim"), is_process_rule(seen.under->rule),
                   seen.run->preemptions, seen.run->timeline_count}};
}

static int compare_ranks(rank left, rank right) {
    for (size_t i = 0; i < COUNT_OF(left.keys); i++) {
        if (left.keys[i] != right.keys[i]) {
            return left.keys[i] < right.keys[i] ? -1 : 1;
        }
    }
    return 0;
}

static const char *reason_if_known(const defect *one, bool strict) {
    const char *reason = witness_known(one->lead.under, one->lead.run);
    for (const sighting *each = one->sightings; each < one->sightings + one->sightings_count;
         each++) {
        if (witness_known(each->under, each->run) == NULL &&
            (strict || witness_verdict(each->under, each->run) == one->verdict)) {
            return NULL;
        }
    }
    return reason;
}

static const char *summary_of(const defect *one) {
    const witness *run = one->lead.run;
    const char *const choices[] = {
        run->summary, one->stored != NULL ? one->stored->summary : NULL,
        one->lead.under->witnesses_count == 1 ? one->lead.under->message : NULL, run->happened};
    for (size_t i = 0; i < COUNT_OF(choices); i++) {
        if (has_text(choices[i])) {
            return choices[i];
        }
    }
    return or_empty(one->lead.under->message);
}

static bool is_excused_by(const witness *run, const char *excuse) {
    for (size_t i = 0; i < run->excuses.count; i++) {
        if (same_text(run->excuses.items[i], excuse)) {
            return true;
        }
    }
    return false;
}

static const char *common_excuse(const defect *one) {
    const name_list *excuses = &one->lead.run->excuses;
    for (size_t i = 0; i < excuses->count; i++) {
        size_t excused = 0;
        while (excused < one->sightings_count &&
               is_excused_by(one->sightings[excused].run, excuses->items[i])) {
            excused++;
        }
        if (excused == one->sightings_count) {
            return excuses->items[i];
        }
    }
    return NULL;
}

static void sum_up(defect *one, bool strict) {
    one->lead = one->sightings[0];
    one->is_remark = true;
    for (const sighting *each = one->sightings; each < one->sightings + one->sightings_count;
         each++) {
        if (compare_ranks(rank_of_sighting(*each), rank_of_sighting(one->lead)) < 0) {
            one->lead = *each;
        }
        one->is_remark = one->is_remark && is_remark_rule(each->under->rule) &&
                         each->under->verdict == VERDICT_DEVIATES;
    }
    one->target = or_empty(one->lead.under->target);
    one->id = or_empty(one->lead.run->defect);
    one->verdict = witness_verdict(one->lead.under, one->lead.run);
    one->needs_fault = has_text(one->lead.run->fault);
    one->known = reason_if_known(one, strict);
    one->summary = summary_of(one);
    one->excuse = common_excuse(one);
}

/* Known defects are a list to look things up in, so they stay together by target. */
static rank rank_of_defect(const defect *one, ranking *targets) {
    const size_t target = ranking_place(targets, one->target);
    const bool known = one->known != NULL;
    return (rank){{known, known ? target : 0, one->verdict != VERDICT_FAIL, one->needs_fault,
                   target, one->blocked_count == 0}};
}

static int compare_defects(const void *left, const void *right, void *targets) {
    const defect *one = left;
    const defect *other = right;
    const int by_rank = compare_ranks(rank_of_defect(one, targets), rank_of_defect(other, targets));
    const sighting first = one->sightings[0];
    const sighting second = other->sightings[0];
    if (by_rank != 0) {
        return by_rank;
    }
    return first.under != second.under ? (first.under > second.under) - (first.under < second.under)
                                       : (first.run > second.run) - (first.run < second.run);
}

static void sort(defect_list *list, const report *run) {
    ranking targets = {0};
    for (size_t i = 0; i < run->results_count; i++) {
        ranking_add(&targets, run->results[i].target);
    }
    if (list->count > 0) {
        qsort_r(list->items, list->count, sizeof *list->items, compare_defects, &targets);
    }
    ranking_free(&targets);
}

defect_list defects_of(const report *run) {
    defect_list list = {.blockers = xcalloc(run->results_count, sizeof(const defect *))};
    ranking keys = {0};
    for (size_t i = 0; i < run->results_count; i++) {
        if (verdict_is_finding(run->results[i].verdict)) {
            add_sightings(&list, &keys, &run->results[i]);
        }
    }
    for (size_t i = 0; i < run->results_count; i++) {
        const result *each = &run->results[i];
        defect *blocker = find(&list, &keys, each->target, each->blocked_by);
        if (blocker != NULL && !verdict_is_finding(each->verdict)) {
            blocker->blocked =
                array_grow(blocker->blocked, blocker->blocked_count, sizeof(const result *));
            blocker->blocked[blocker->blocked_count++] = each;
        }
    }
    for (size_t i = run->defects_count; i-- > 0;) {
        defect *described = find(&list, &keys, run->defects[i].target, run->defects[i].id);
        if (described != NULL) {
            described->stored = &run->defects[i];
        }
    }
    ranking_free(&keys);
    for (size_t i = 0; i < list.count; i++) {
        sum_up(&list.items[i], run->run.strict);
    }
    sort(&list, run);
    for (size_t i = 0; i < list.count; i++) {
        for (size_t j = 0; j < list.items[i].blocked_count; j++) {
            list.blockers[list.items[i].blocked[j] - run->results] = &list.items[i];
        }
    }
    return list;
}

void defects_free(defect_list *doomed) {
    for (size_t i = 0; i < doomed->count; i++) {
        free(doomed->items[i].sightings);
        free(doomed->items[i].blocked);
    }
    free(doomed->items);
    free(doomed->blockers);
    *doomed = (defect_list){0};
}

defect_info defect_digest(const defect *one) {
    defect_info digest = {.id = xstrdup(one->id),
                          .target = xstrdup(one->target),
                          .summary = xasprintf("%.*s", first_line(one->summary), one->summary),
                          .verdict = one->verdict,
                          .needs_fault = one->needs_fault,
                          .replay = copy_verbatim(one->lead.run->replay, 0),
                          .known = copy_verbatim(one->known, 0),
                          .excuse = copy_verbatim(one->excuse, 0),
                          .extra =
                              one->stored != NULL ? copy_verbatim(one->stored->extra, 0) : NULL};
    record_copy(&location_type, &one->lead.run->at, &digest.at, copy_verbatim);
    for (size_t i = 0; i < one->sightings_count; i++) {
        name_list_add_once(&digest.rules, one->sightings[i].under->rule);
        name_list_add_once(&digest.lanes, one->sightings[i].under->lane);
    }
    for (size_t i = 0; i < one->blocked_count; i++) {
        name_list_add_once(&digest.blocks, one->blocked[i]->rule);
    }
    return digest;
}
