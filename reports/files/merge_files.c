#include "reports/files/merge_files.h"

#include "reports/files/json.h"
#include "reports/gate/gate.h"
#include "reports/model/merge.h"
#include "reports/model/record.h"
#include "reports/model/report.h"
#include "reports/text/ranking.h"
#include "reports/text/text.h"

#include <stdlib.h>
#include <string.h>

enum { MISSING_SHARDS_NAMED = 8 };

typedef struct part {
    const char *path;
    report content;
} part;

static bool check_same_run(const part *first, const part *other, char **error) {
    const run_info *one = &first->content.run;
    const run_info *two = &other->content.run;
    if ((one->shards > 0) != (two->shards > 0)) {
        return fail_with(error, "%s is a shard but %s is a whole run; merge the shards first",
                         one->shards > 0 ? first->path : other->path,
                         one->shards > 0 ? other->path : first->path);
    }
    const char *difference = one->shards != two->shards               ? "number of shards"
                             : !same_text(one->version, two->version) ? "version of lastcall"
                             : !same_text(one->seed, two->seed)       ? "seed"
                             : !same_text(one->plan, two->plan)       ? "targets, rules or options"
                                                                      : NULL;
    return one->shards == 0 || difference == NULL ||
           fail_with(error, "%s and %s are shards of different runs: they differ in their %s",
                     first->path, other->path, difference);
}

static int compare_shards(const void *left, const void *right) {
    const unsigned first = ((const part *)left)->content.run.shard;
    const unsigned second = ((const part *)right)->content.run.shard;
    return (first > second) - (first < second);
}

static bool refuse_missing_shards(const part *sorted, size_t count, char **error) {
    const unsigned shards = sorted[0].content.run.shards;
    const size_t missing = shards - count;
    text_buffer list;
    text_open(&list);
    size_t named = 0;
    for (size_t shard = 1, next = 0; named < missing && named < MISSING_SHARDS_NAMED; shard++) {
        if (next < count && sorted[next].content.run.shard == shard) {
            next++;
        } else {
            fprintf(list.out, "%s%zu/%u", named++ > 0 ? ", " : "", shard, shards);
        }
    }
    if (named < missing) {
        fprintf(list.out, " and %zu more", missing - named);
    }
    char *names = text_close(&list);
    fail_with(error, "missing shard%s %s; give the result files of all %u shards",
              missing > 1 ? "s" : "", names, shards);
    free(names);
    return false;
}

static bool sort_and_check_shards(part *parts, size_t count, char **error) {
    qsort(parts, count, sizeof *parts, compare_shards);
    for (size_t i = 1; i < count; i++) {
        const run_info *run = &parts[i].content.run;
        if (run->shard == parts[i - 1].content.run.shard) {
            return fail_with(error, "shard %u/%u is given twice, as %s and as %s", run->shard,
                             run->shards, parts[i - 1].path, parts[i].path);
        }
    }
    return count == parts[0].content.run.shards || refuse_missing_shards(parts, count, error);
}

/* The same run twice would double its counts. */
static bool check_runs_differ(const part *parts, size_t count, char **error) {
    ranking seen = {0};
    bool differ = true;
    for (size_t i = 0; i < count && differ; i++) {
        text_buffer json;
        report_write_json(text_open(&json), &parts[i].content);
        const size_t first = ranking_place(&seen, text_close(&json));
        free(json.bytes);
        differ = first == i || fail_with(error, "the same run is given twice, as %s and as %s",
                                         parts[first].path, parts[i].path);
    }
    ranking_free(&seen);
    return differ;
}

static bool check_parts(part *parts, size_t count, char **error) {
    for (size_t i = 1; i < count; i++) {
        if (!check_same_run(&parts[0], &parts[i], error)) {
            return false;
        }
    }
    if (parts[0].content.run.shards > 0) {
        return sort_and_check_shards(parts, count, error);
    }
    return count == 1 || check_runs_differ(parts, count, error);
}

/* A column of the matrix must not mix two libraries that bear one name. */
static bool check_targets_agree(const report *whole, const part *next, char **error) {
    for (size_t i = 0; i < next->content.targets_count; i++) {
        const target_info *added = &next->content.targets[i];
        const target_info *held = report_find_target(whole, added->name);
        if (held != NULL && has_text(held->version) && has_text(added->version) &&
            !same_text(held->version, added->version)) {
            return fail_with(error,
                             "%s has version %s of %s, but another file has version %s; "
                             "report on them apart",
                             next->path, added->version, added->name, held->version);
        }
    }
    return true;
}

static void keep_if_shared(char **kept, const char *other) {
    if (!same_text(*kept, other)) {
        text_replace(kept, NULL);
    }
}

/* The whole keeps what all its runs share, and `merged` keeps the rest. */
static void add_run(report *whole, const run_info *run) {
    run_info *sum = &whole->run;
    if (whole->merged_count == 0) {
        record_copy(&run_type, run, sum, copy_verbatim);
        sum->shard = sum->shards = 0;
    } else {
        keep_if_shared(&sum->version, run->version);
        keep_if_shared(&sum->command, run->command);
        keep_if_shared(&sum->seed, run->seed);
        keep_if_shared(&sum->plan, run->plan);
        if (has_text(run->started) &&
            (sum->started == NULL || strcmp(run->started, sum->started) < 0)) {
            text_replace(&sum->started, xstrdup(run->started));
        }
        sum->schedules = sum->schedules == run->schedules ? run->schedules : 0;
        sum->time_ms = sum->time_ms == run->time_ms ? run->time_ms : 0;
        sum->memory_mib = sum->memory_mib == run->memory_mib ? run->memory_mib : 0;
        sum->run_limit_ms = sum->run_limit_ms == run->run_limit_ms ? run->run_limit_ms : 0;
        sum->strict = sum->strict || run->strict;
        sum->complete = sum->complete && run->complete;
        sum->seconds += run->seconds;
    }
    record_copy(&run_type, run, APPEND(whole->merged, whole->merged_count), copy_verbatim);
}

static void add_part(report *whole, report *next) {
    if (next->merged_count == 0) {
        add_run(whole, &next->run);
    }
    for (size_t i = 0; i < next->merged_count; i++) {
        add_run(whole, &next->merged[i]);
    }
    whole->run.strict = whole->run.strict || next->run.strict;
    whole->run.complete = whole->run.complete && next->run.complete;
    for (size_t i = 0; i < next->targets_count; i++) {
        if (report_find_target(whole, next->targets[i].name) == NULL) {
            record_copy(&target_type, &next->targets[i], report_add_target(whole), copy_verbatim);
        }
    }
    for (size_t i = 0; i < next->rules_count; i++) {
        if (report_find_rule(whole, next->rules[i].id) == NULL) {
            record_copy(&rule_type, &next->rules[i], report_add_rule(whole), copy_verbatim);
        }
    }
    for (size_t i = 0; i < next->defects_count; i++) {
        *APPEND(whole->defects, whole->defects_count) = next->defects[i];
    }
    next->defects_count = 0;
    for (size_t i = 0; i < next->results_count; i++) {
        *report_add_result(whole) = next->results[i];
    }
    next->results_count = 0;
    if (whole->extra == NULL) {
        whole->extra = copy_verbatim(next->extra, 0);
    }
}

static void merge_alike_results(report *whole) {
    report_sort(whole);
    size_t kept = 0;
    for (size_t i = 0; i < whole->results_count; i++) {
        if (kept > 0 && results_are_alike(&whole->results[kept - 1], &whole->results[i])) {
            result_merge(&whole->results[kept - 1], &whole->results[i]);
        } else {
            whole->results[kept++] = whole->results[i];
        }
    }
    whole->results_count = kept;
}

static bool join(part *parts, size_t count, report *whole, char **error) {
    if (count == 1) {
        *whole = parts[0].content;
        parts[0].content = (report){0};
    }
    for (size_t i = 0; i < count && count > 1; i++) {
        if (!check_targets_agree(whole, &parts[i], error)) {
            return false;
        }
        add_part(whole, &parts[i].content);
    }
    merge_alike_results(whole);
    gate_review_stale(whole);
    return true;
}

bool report_merge_files(const char *const *paths, size_t count, report *out, char **error) {
    *out = (report){0};
    if (count == 0) {
        return fail_with(error, "no result file is given");
    }
    part *parts = xcalloc(count, sizeof *parts);
    bool merged = true;
    for (size_t i = 0; i < count && merged; i++) {
        parts[i].path = paths[i];
        merged = report_read(paths[i], &parts[i].content, error);
    }
    merged = merged && check_parts(parts, count, error) && join(parts, count, out, error);
    for (size_t i = 0; i < count; i++) {
        report_free(&parts[i].content);
    }
    free(parts);
    if (!merged) {
        report_free(out);
    }
    return merged;
}
