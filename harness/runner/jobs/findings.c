#include "harness/runner/jobs/findings.h"

#include "base/memory.h"
#include "harness/runner/jobs/catalogue.h"
#include "harness/runner/jobs/check.h"
#include "harness/runner/jobs/source_lines.h"
#include "harness/runner/suites/cases.h"
#include "reports/files/json.h"
#include "reports/model/merge.h"
#include "reports/model/report.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void add_replay_commands(result *one, const placement *place, const settings *chosen) {
    words options = {0};
    for (size_t i = 0; i < chosen->suppressions.count; i++) {
        words_add(&options, "--suppressions");
        words_add(&options, chosen->suppressions.items[i]);
    }
    if (chosen->memory_mib != DEFAULT_MEMORY_MIB) {
        words_add(&options, "--memory");
        words_take(&options, xasprintf("%" PRIu64 "M", chosen->memory_mib));
    }
    if (chosen->run_limit_ms != DEFAULT_RUN_LIMIT_MS) {
        const bool is_round = chosen->run_limit_ms % 1000 == 0;
        words_add(&options, "--run-limit");
        words_take(&options,
                   xasprintf("%" PRIu64 "%s", chosen->run_limit_ms / (is_round ? 1000 : 1),
                             is_round ? "s" : "ms"));
    }
    if (chosen->cases != NULL && place->subject->test.name != NULL) {
        words_add(&options, "--cases");
        words_add(&options, chosen->cases);
    }
    add_terms_for_replay(&options, &chosen->program);
    for (size_t i = 0; i < one->witnesses_count; i++) {
        witness *seen = &one->witnesses[i];
        if (seen->token != NULL) {
            text_replace(&seen->replay,
                         target_replay_command(place->subject, place->used, seen->token, &options));
            if (one->replay == NULL) {
                one->replay = xstrdup(seen->replay);
            }
        }
    }
    words_free(&options);
}

void finding_place(result *one, const placement *place) {
    const test_case *test = &place->subject->test;
    text_replace(&one->target, xstrdup(place->subject->name));
    text_replace(&one->lane, xstrdup(place->used->name));
    text_replace(&one->suite, test->name != NULL ? xstrdup(test->program) : NULL);
    text_replace(&one->test_case, test->name != NULL ? xstrdup(test->name) : NULL);
    one->threadless = place->is_threadless;
}

bool finding_read(const json_t *value, const placement *place, const settings *chosen, result *out,
                  char **error) {
    const char *rule = text_field(value, "rule");
    if (rule == NULL || !words_contain(&the_catalogue()->rules.names, rule) ||
        text_field(value, "verdict") == NULL) {
        *error = xstrdup("a result lacks a known rule or a verdict");
        return false;
    }
    if (!result_from_json(value, out, error)) {
        return false;
    }
    finding_place(out, place);
    if (out->message == NULL) {
        out->message = xstrdup("");
    }
    add_replay_commands(out, place, chosen);
    place_failed_checks(out, place->subject);
    quote_source_lines(out, place->subject);
    return true;
}

static void add_plain(report *into, const placement *place, const char *rule, verdict given,
                      const char *message) {
    result made = {.rule = xstrdup(rule), .verdict = given, .message = xstrdup(message)};
    finding_place(&made, place);
    report_merge_result(into, &made);
}

/* Without the job's runs, the process rules that it carries were not wholly checked. */
static void doubt_carried_rules(const job *done, const char *cause, const settings *chosen,
                                report *into) {
    char *message = done->parts > 0 ? xstrdup(cause) : xasprintf("in %s: %s", done->rule, cause);
    for (size_t i = 0; i < chosen->rules.count; i++) {
        const char *rule = chosen->rules.items[i];
        const char *skip = NULL;
        if (is_process_rule(rule) && rule_applies(done->place, rule, &skip) && skip == NULL) {
            add_plain(into, done->place, rule, VERDICT_INCONCLUSIVE, message);
        }
    }
    free(message);
}

static bool has_defect(const result *one, const char *id) {
    for (size_t i = 0; has_text(id) && i < one->witnesses_count; i++) {
        if (same_text(one->witnesses[i].defect, id)) {
            return true;
        }
    }
    return false;
}

/* Whatever its rule, the defect at which a job's search ended is told, unless `own` tells it. */
static bool ended_the_search(const result *one, const result *own, const job *done,
                             const settings *chosen) {
    return has_defect(one, own->blocked_by) ||
           (one->verdict == VERDICT_FAIL && check_ends_at_first(done, chosen) &&
            (own->verdict != VERDICT_FAIL || !words_contain(&chosen->rules, done->rule)));
}

static bool is_reported(const result *one, const json_t *value, const job *done,
                        const settings *chosen) {
    const bool watched = is_process_rule(one->rule);
    if (!words_contain(&chosen->rules, one->rule)) {
        /* No selection hides a crash that no other result tells of. */
        return watched && (one->verdict == VERDICT_FAIL || one->verdict == VERDICT_INCONCLUSIVE) &&
               !json_is_true(json_object_get(value, "also_charged"));
    }
    const char *skip = NULL;
    return verdict_is_finding(one->verdict) || strcmp(one->rule, done->rule) == 0 ||
           (watched && rule_applies(done->place, one->rule, &skip) && skip == NULL);
}

/* Returns what is wrong with the answer, or NULL. */
static char *read_results(const job *done, const json_t *values, const settings *chosen,
                          report *read) {
    char *error = NULL;
    for (size_t i = 0; i < json_array_size(values); i++) {
        if (!finding_read(json_array_get(values, i), done->place, chosen, report_add_result(read),
                          &error)) {
            return error;
        }
    }
    if (read->results_count == 0 || strcmp(read->results[0].rule, done->rule) != 0) {
        return xasprintf("it has no result for %s", done->rule);
    }
    return NULL;
}

static void add_no_verdict(const job *done, const char *cause, const settings *chosen,
                           report *into) {
    const bool is_selected = words_contain(&chosen->rules, done->rule);
    if (is_selected) {
        add_plain(into, done->place, done->rule, VERDICT_INCONCLUSIVE, cause);
    }
    if (!is_selected || done->parts > 0) {
        doubt_carried_rules(done, cause, chosen, into);
    }
}

/* `read` holds the results of the answer, the job's own first. */
static void take_results(const job *done, const json_t *body, report *read, const settings *chosen,
                         report *into) {
    result *first = &read->results[0];
    if (json_is_true(json_object_get(body, "enough")) && first->verdict == VERDICT_PASS &&
        first->note == NULL) {
        first->note = xstrdup(first->message);
    }
    for (size_t i = 0; i < read->results_count && is_settled(done->place); i++) {
        if (read->results[i].verdict == VERDICT_PASS) {
            text_replace(&read->results[i].message,
                         xstrdup("the case starts no thread, so it got one run"));
        }
    }
    if (first->verdict == VERDICT_INCONCLUSIVE && !words_contain(&chosen->rules, done->rule)) {
        doubt_carried_rules(done, first->message, chosen, into);
    }
    result own = result_copy(first);
    const json_t *values = json_object_get(body, "results");
    for (size_t i = 0; i < read->results_count; i++) {
        if (is_reported(&read->results[i], json_array_get(values, i), done, chosen) ||
            ended_the_search(&read->results[i], &own, done, chosen)) {
            report_merge_result(into, &read->results[i]);
        }
    }
    /* Whichever rules are selected, a program's results tell which faults fired. */
    if (done->parts > 0 && into->results_count > 0 && !words_contain(&chosen->rules, done->rule) &&
        own.verdict == VERDICT_PASS) {
        result_add_coverage(&into->results[0], &own);
    }
    result_free(&own);
}

void findings_of_job(const job *done, const answer *given, const settings *chosen, report *into) {
    if (given->error != NULL) {
        add_no_verdict(done, given->error, chosen, into);
        return;
    }
    report read = {0};
    char *problem = read_results(done, json_object_get(given->body, "results"), chosen, &read);
    if (problem != NULL) {
        char *cause = xasprintf("the answer of lastcall's worker makes no sense: %s", problem);
        add_no_verdict(done, cause, chosen, into);
        free(cause);
    } else if (read.results_count > 0) {
        take_results(done, given->body, &read, chosen, into);
    }
    free(problem);
    report_free(&read);
}

static result *find_result(const report *gathered, const char *rule) {
    for (size_t i = 0; i < gathered->results_count; i++) {
        result *one = &gathered->results[i];
        if (one->rule != NULL && strcmp(one->rule, rule) == 0) {
            return one;
        }
    }
    return NULL;
}

/* A case that needs what an earlier one sets up fails alone, whatever its threads do. */
static void warn_if_it_never_passed(report *gathered) {
    result *failure = find_result(gathered, BASIC_RULE);
    bool is_blocked = false;
    for (size_t i = 0; i < gathered->results_count; i++) {
        is_blocked = is_blocked || has_text(gathered->results[i].blocked_by);
    }
    if (is_blocked && failure != NULL && failure->verdict == VERDICT_FAIL && !failure->partial &&
        failure->test_case != NULL && failure->note == NULL) {
        failure->note = xstrdup("no run of it passed. If it needs the cases before it, give "
                                "--cases none");
    }
}

void findings_of_placement(const placement *place, report *gathered, bool whole,
                           const settings *chosen, report *into) {
    if (place->description.error != NULL && shard_owns(chosen, place->subject, BASIC_RULE, 0)) {
        add_plain(gathered, place, BASIC_RULE, VERDICT_INCONCLUSIVE, place->description.error);
    }
    warn_if_it_never_passed(gathered);
    if (place->subject->test.name == NULL) {
        demand_named_faults(gathered->results, gathered->results_count, &chosen->program);
    }
    bool all_watched = whole;
    for (size_t i = 0; i < gathered->results_count; i++) {
        all_watched = all_watched && gathered->results[i].verdict != VERDICT_INCONCLUSIVE;
    }
    const words *all = &the_catalogue()->rules.names;
    for (size_t i = 0; i < all->count; i++) {
        const char *rule = all->items[i];
        const char *skip = NULL;
        const bool answerable = words_contain(&chosen->rules, rule) &&
                                rule_applies(place, rule, &skip) &&
                                shard_owns(chosen, place->subject, rule, 0);
        if (answerable && (skip != NULL || whole) && find_result(gathered, rule) == NULL) {
            add_plain(gathered, place, rule, VERDICT_SKIP,
                      skip != NULL ? skip : "no run that was made can show whether it holds");
        }
        result *one = find_result(gathered, rule);
        if (one != NULL) {
            one->partial = one->partial || (is_process_rule(rule) && !all_watched) ||
                           !words_contain(&chosen->rules, rule) ||
                           words_contain(&chosen->narrowed, rule);
            *report_add_result(into) = *one;
            *one = (result){0};
        }
    }
    report_free(gathered);
}
