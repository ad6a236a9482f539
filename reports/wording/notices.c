#include "reports/wording/notices.h"

#include "reports/model/record.h"
#include "reports/text/ranking.h"
#include "reports/text/text.h"
#include "reports/wording/wording.h"

#include <stdlib.h>

static const char *text_of_kind(const result *one, notice_kind kind, bool is_blocked) {
    if (kind == NOTICE_STALE) {
        return one->stale;
    }
    if (kind == NOTICE_INCONCLUSIVE) {
        return one->verdict == VERDICT_INCONCLUSIVE && !is_blocked ? one->message : NULL;
    }
    return has_text(one->note) ? one->note : NULL;
}

notice_list notices_of(const report *view, const defect_list *found) {
    notice_list list = {0};
    ranking keys = {0};
    for (notice_kind kind = NOTICE_STALE; kind <= NOTICE_NOTE; kind++) {
        for (size_t i = 0; i < view->results_count; i++) {
            const result *each = &view->results[i];
            const char *text = text_of_kind(each, kind, found->blockers[i] != NULL);
            if (text == NULL) {
                continue;
            }
            char *key = xasprintf("%d%d\n%s\n%s\n%s\n%s", kind, each->known != NULL, each->target,
                                  each->lane, or_empty(each->known), text);
            const size_t place = ranking_place(&keys, key);
            notice *told = place < list.count ? &list.items[place] : APPEND(list.items, list.count);
            if (told->first == NULL) {
                *told = (notice){.kind = kind, .first = each, .text = text};
            }
            name_list_add(&told->rules, each->rule);
            free(key);
        }
    }
    ranking_free(&keys);
    return list;
}

void notices_free(notice_list *doomed) {
    for (size_t i = 0; i < doomed->count; i++) {
        name_list_free(&doomed->items[i].rules);
    }
    free(doomed->items);
    *doomed = (notice_list){0};
}

const char *notice_word(const notice *one) {
    if (one->kind == NOTICE_INCONCLUSIVE) {
        return one->first->known != NULL ? "known inconclusive" : "inconclusive";
    }
    return one->kind == NOTICE_STALE ? "stale" : "note";
}

bool notice_gates(const notice *one) {
    return one->kind == NOTICE_STALE ||
           (one->kind == NOTICE_INCONCLUSIVE && one->first->known == NULL);
}

/* Only rules that the user selected are worth a hint. */
static name_list unlocked_rules(const target_info *target, result_span results) {
    name_list rules = {0};
    for (size_t i = 0; i < target->unlock.rules.count && has_text(target->unlock.name); i++) {
        const result_span lanes = span_of_rule(results, target->unlock.rules.items[i]);
        if (lanes.count > 0 && tally_of(lanes).verdicts[VERDICT_SKIP] == lanes.count) {
            name_list_add(&rules, lanes.items->rule);
        }
    }
    return rules;
}

static char *describe_unlock(const target_info *target, result_span results, bool named) {
    name_list rules = unlocked_rules(target, results);
    char *names = names_brief(&rules);
    char *text = rules.count == 0
                     ? xstrdup("")
                     : xasprintf("Adding the %s %s to the adapter%s%s would switch on %s.",
                                 target->unlock.kind, target->unlock.name, named ? " of " : "",
                                 named ? target->name : "", names);
    free(names);
    name_list_free(&rules);
    return text;
}

char *unlock_text(const target_info *target, result_span results) {
    return describe_unlock(target, results, false);
}

char *best_unlock_text(const report *view) {
    result_span best = {0};
    size_t most = 0;
    result_span span;
    for (size_t first = 0; first < view->results_count; first += span.count) {
        span = view_target_span(view, first);
        name_list rules = unlocked_rules(report_find_target(view, span.items->target), span);
        if (rules.count > most) {
            most = rules.count;
            best = span;
        }
        name_list_free(&rules);
    }
    return best.items == NULL ? xstrdup("")
                              : describe_unlock(report_find_target(view, best.items->target), best,
                                                best.count < view->results_count);
}
