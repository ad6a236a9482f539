#include "reports/wording/view.h"

#include "reports/model/merge.h"
#include "reports/model/record.h"
#include "reports/text/ranking.h"
#include "reports/text/text.h"

#include <stdlib.h>
#include <string.h>

static char *copy_visible(const char *text, unsigned traits) {
    if (text == NULL && (traits & NULL_MATTERS) != 0) {
        return NULL;
    }
    return text_visible(or_empty(text), (traits & MANY_LINES) != 0);
}

/* Keeps the first record of each name, and returns how many are left. */
static size_t drop_repeats(const record_type *type, void *records, size_t count, size_t name_offset,
                           ranking *names) {
    for (size_t i = 0; i < count; i++) {
        void *record = member(records, i * type->size);
        if (ranking_add(names, *(char **)member(record, name_offset))) {
            memmove(member(records, (names->count - 1) * type->size), record, type->size);
        } else {
            record_free(type, record);
        }
    }
    return names->count;
}

static void describe_the_rest(report *view) {
    ranking targets = {0};
    ranking rules = {0};
    view->targets_count = drop_repeats(&target_type, view->targets, view->targets_count,
                                       offsetof(target_info, name), &targets);
    view->rules_count =
        drop_repeats(&rule_type, view->rules, view->rules_count, offsetof(rule_info, id), &rules);
    for (size_t i = 0; i < view->results_count; i++) {
        const result *each = &view->results[i];
        if (ranking_add(&targets, each->target)) {
            record_copy(&target_type, &(target_info){.name = each->target}, report_add_target(view),
                        copy_visible);
        }
        if (ranking_add(&rules, each->rule)) {
            record_copy(&rule_type, &(rule_info){.id = each->rule}, report_add_rule(view),
                        copy_visible);
        }
    }
    ranking_free(&targets);
    ranking_free(&rules);
}

static void complete_witness(result *finding) {
    if (finding->witnesses_count == 0) {
        record_copy(&witness_type, &(witness){0},
                    APPEND(finding->witnesses, finding->witnesses_count), copy_visible);
    }
    witness *first = finding->witnesses;
    if (!has_text(first->happened)) {
        text_replace(&first->happened, xstrdup(finding->message));
    }
    if (!has_text(first->replay)) {
        text_replace(&first->replay, xstrdup(finding->replay));
    }
}

report view_of(const report *source) {
    report view;
    record_copy(&report_type, source, &view, copy_visible);
    describe_the_rest(&view);
    report_sort(&view);
    for (size_t i = 0; i < view.results_count; i++) {
        if (verdict_is_finding(view.results[i].verdict)) {
            complete_witness(&view.results[i]);
        }
    }
    return view;
}

result_span view_target_span(const report *view, size_t first) {
    result_span span = {&view->results[first], 0};
    while (first + span.count < view->results_count &&
           same_text(span.items[span.count].target, span.items->target)) {
        span.count++;
    }
    return span;
}

result_span span_of_rule(result_span span, const char *rule) {
    while (span.count > 0 && !same_text(span.items->rule, rule)) {
        span.items++;
        span.count--;
    }
    size_t lanes = 0;
    while (lanes < span.count && same_text(span.items[lanes].rule, rule)) {
        lanes++;
    }
    return (result_span){span.items, lanes};
}

/* The process rules repeat the runs of the others, so they count only where they stand alone. */
static bool has_own_rules(result_span span) {
    for (size_t i = 0; i < span.count; i++) {
        if (!is_process_rule(span.items[i].rule)) {
            return true;
        }
    }
    return false;
}

/* They all watch the same runs, so the one that saw most stands for them. */
static const result *busiest_of(result_span span, const char *lane) {
    const result *busiest = NULL;
    for (size_t i = 0; i < span.count; i++) {
        const result *each = &span.items[i];
        if (same_text(each->lane, lane) &&
            (busiest == NULL || each->schedules > busiest->schedules)) {
            busiest = each;
        }
    }
    return busiest;
}

static bool counts_its_runs(const result *each, result_span span, bool others_ran) {
    return others_ran ? !is_process_rule(each->rule) : each == busiest_of(span, each->lane);
}

result span_coverage(result_span of_target) {
    const bool others_ran = has_own_rules(of_target);
    result sum = {0};
    for (size_t i = 0; i < of_target.count; i++) {
        const result *each = &of_target.items[i];
        if (counts_its_runs(each, of_target, others_ran)) {
            result_add_coverage(&sum, each);
        }
    }
    return sum;
}

size_t sites_failed(const fault_use *use) {
    size_t failed = 0;
    for (size_t i = 0; i < use->sites_count; i++) {
        failed += use->sites[i].failed > 0;
    }
    return failed;
}

static void add_target_to(tally *sum, result_span span) {
    const bool others_ran = has_own_rules(span);
    for (size_t i = 0; i < span.count; i++) {
        const result *each = &span.items[i];
        sum->verdicts[each->verdict]++;
        sum->known[each->verdict] += each->known != NULL;
        sum->stale += each->stale != NULL;
        for (const char *at = or_empty(each->stale); *at != '\0'; at++) {
            sum->stale += *at == '\n';
        }
        if (counts_its_runs(each, span, others_ran)) {
            sum->schedules += each->schedules;
            sum->faults_fired += each->faults_fired;
        }
        sum->seconds += each->seconds;
    }
}

tally tally_of(result_span span) {
    const report part = {.results = (result *)span.items, .results_count = span.count};
    tally sum = {0};
    result_span of_target;
    for (size_t first = 0; first < span.count; first += of_target.count) {
        of_target = view_target_span(&part, first);
        add_target_to(&sum, of_target);
    }
    return sum;
}

name_list lanes_of(result_span span) {
    name_list lanes = {0};
    for (size_t i = 0; i < span.count; i++) {
        name_list_add_once(&lanes, span.items[i].lane);
    }
    return lanes;
}

bool has_many_lanes(const report *view) {
    for (size_t i = 1; i < view->results_count; i++) {
        if (!same_text(view->results[i].lane, view->results[0].lane)) {
            return true;
        }
    }
    return false;
}

static int compare_ids(const void *left, const void *right) {
    const unsigned first = *(const unsigned *)left;
    const unsigned second = *(const unsigned *)right;
    return (first > second) - (first < second);
}

thread_columns witness_columns(const witness *run) {
    const size_t mentions = run->threads_count + run->timeline_count;
    thread_columns columns = {xcalloc(mentions, sizeof *columns.ids), 0};
    for (size_t i = 0; i < mentions; i++) {
        columns.ids[i] = i < run->threads_count ? run->threads[i].id
                                                : run->timeline[i - run->threads_count].thread;
    }
    qsort(columns.ids, mentions, sizeof *columns.ids, compare_ids);
    for (size_t i = 0; i < mentions; i++) {
        if (i == 0 || columns.ids[i] != columns.ids[columns.count - 1]) {
            columns.ids[columns.count++] = columns.ids[i];
        }
    }
    return columns;
}

size_t column_of(thread_columns columns, unsigned thread) {
    const unsigned *found =
        bsearch(&thread, columns.ids, columns.count, sizeof thread, compare_ids);
    return found != NULL ? (size_t)(found - columns.ids) : 0;
}

const char *thread_name(const witness *run, unsigned thread) {
    for (size_t i = 0; i < run->threads_count; i++) {
        if (run->threads[i].id == thread) {
            return has_text(run->threads[i].process) ? run->threads[i].process
                                                     : run->threads[i].name;
        }
    }
    for (size_t i = run->timeline_count; i-- > 0;) {
        if (run->timeline[i].thread == thread && has_text(run->timeline[i].process)) {
            return run->timeline[i].process;
        }
    }
    return "";
}
