/* SARIF 2.1.0: a result for each new defect, placed in the target's source. */
#include "base/random.h"
#include "reports/files/json.h"
#include "reports/formats/format.h"
#include "reports/gate/gate.h"
#include "reports/model/record.h"
#include "reports/text/text.h"
#include "reports/wording/cases.h"
#include "reports/wording/defect_wording.h"
#include "reports/wording/detail.h"
#include "reports/wording/notices.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SOURCE_ROOT "SRCROOT"

typedef struct sarif {
    const report *view;
    defect_list defects;
    char *root; /* the current folder, with a slash at its end */
} sarif;

static json_t *string_of(char *owned) {
    json_t *value = json_string(owned);
    free(owned);
    return value;
}

/* In a SARIF message braces are placeholders and [text](target) is a link. */
static json_t *message_of(const char *text) {
    const bool looks_linked = strstr(text, "](") != NULL;
    text_buffer plain;
    FILE *out = text_open(&plain);
    for (; *text != '\0'; text++) {
        if (*text == '{' || *text == '}') {
            fputc(*text, out);
        } else if (looks_linked && strchr("[]\\", *text) != NULL) {
            fputc('\\', out);
        }
        fputc(*text, out);
    }
    return json_pack("{so}", "text", string_of(text_close(&plain)));
}

static json_t *message_of_owned(char *text) {
    json_t *message = message_of(text);
    free(text);
    return message;
}

static json_t *uri_of(const char *path) {
    text_buffer uri;
    fputs(path[0] == '/' ? "file://" : "", text_open(&uri));
    for (const unsigned char *each = (const unsigned char *)path; *each != '\0'; each++) {
        const bool is_plain = (*each < 0x80 && isalnum(*each)) || strchr("-._~/", *each) != NULL;
        fprintf(uri.out, is_plain ? "%c" : "%%%02X", *each);
    }
    return string_of(text_close(&uri));
}

/* Code hosts match findings to files by their path from the checkout's root. */
static json_t *artifact_of(const sarif *log, const char *path) {
    if (has_text(log->root) && starts_with(path, log->root)) {
        path += strlen(log->root);
    }
    while (starts_with(path, "./")) {
        path += 1 + strspn(path + 1, "/");
    }
    return json_pack("{so ss*}", "uri", uri_of(path), "uriBaseId",
                     path[0] != '/' ? SOURCE_ROOT : NULL);
}

static json_t *location_of(const sarif *log, const location *at) {
    json_t *physical = NULL;
    if (has_text(at->file)) {
        physical =
            json_pack("{so so*}", "artifactLocation", artifact_of(log, at->file), "region",
                      at->line > 0 ? json_pack("{sI}", "startLine", (json_int_t)at->line) : NULL);
    } else if (has_text(at->module)) {
        physical = json_pack("{s{so} s{sI}}", "artifactLocation", "uri", uri_of(at->module),
                             "address", "relativeAddress", (json_int_t)(at->offset & INT64_MAX));
    }
    json_t *logical = has_text(at->function)
                          ? json_pack("[{ss ss}]", "name", at->function, "kind", "function")
                          : NULL;
    return json_pack("{so* so*}", "physicalLocation", physical, "logicalLocations", logical);
}

/* The line most to blame, or failing that the nearest thing to it that has a source file. */
static const location *blamed_location(const witness *run) {
    if (has_text(run->at.file)) {
        return &run->at;
    }
    for (size_t i = 0; i < run->threads_count; i++) {
        for (size_t j = 0; j < run->threads[i].stack_count; j++) {
            if (has_text(run->threads[i].stack[j].file)) {
                return &run->threads[i].stack[j];
            }
        }
    }
    for (size_t i = run->timeline_count; i-- > 0;) {
        if (has_text(run->timeline[i].at.file)) {
            return &run->timeline[i].at;
        }
    }
    return &run->at;
}

/* Code hosts refuse a result without a file, so the target stands in where no place is known. */
static json_t *result_locations(const sarif *log, const result *one, const location *at) {
    json_t *place = location_of(log, at);
    if (json_object_get(place, "physicalLocation") == NULL) {
        json_object_set_new(place, "physicalLocation",
                            json_pack("{so}", "artifactLocation", artifact_of(log, one->target)));
    }
    return json_pack("[o]", place);
}

static json_t *unless_empty(json_t *array) {
    if (json_array_size(array) == 0) {
        json_decref(array);
        return NULL;
    }
    return array;
}

static json_t *stacks_of(const sarif *log, const witness *run) {
    json_t *stacks = json_array();
    for (size_t i = 0; i < run->threads_count; i++) {
        const thread_state *thread = &run->threads[i];
        json_t *frames = json_array();
        for (size_t j = 0; j < thread->stack_count; j++) {
            json_array_append_new(frames, json_pack("{so sI}", "location",
                                                    location_of(log, &thread->stack[j]), "threadId",
                                                    (json_int_t)thread->id));
        }
        char *state = xasprintf("thread %u (%s) %s", thread->id, thread->name, thread->state);
        json_array_append_new(
            stacks, json_pack("{so so}", "message", message_of_owned(state), "frames", frames));
    }
    return unless_empty(stacks);
}

static json_t *step_of(const sarif *log, const timeline_event *event, size_t order) {
    json_t *place = location_of(log, &event->at);
    json_object_set_new(place, "message", message_of(event->what));
    return json_pack("{so sI ss}", "location", place, "executionOrder", (json_int_t)order,
                     "importance", is_key_event(event) ? "essential" : "important");
}

static json_t *code_flows_of(const sarif *log, const witness *run) {
    const thread_columns columns = witness_columns(run);
    json_t **steps = xcalloc(columns.count, sizeof(json_t *));
    json_t *threads = json_array();
    for (size_t i = 0; i < run->timeline_count; i++) {
        const timeline_event *event = &run->timeline[i];
        const size_t column = column_of(columns, event->thread);
        if (steps[column] == NULL) {
            steps[column] = json_array();
            json_array_append_new(threads, json_pack("{so so}", "id",
                                                     json_sprintf("thread %u", event->thread),
                                                     "locations", steps[column]));
        }
        json_array_append_new(steps[column], step_of(log, event, i + 1));
    }
    free(steps);
    free(columns.ids);
    return unless_empty(threads) != NULL ? json_pack("[{so}]", "threadFlows", threads) : NULL;
}

static json_t *defect_message(const report *view, const defect *one) {
    const witness *run = one->lead.run;
    char *headline = defect_headline(one);
    char *rules = defect_rules_text(one);
    char *blocks = defect_blocks_text(one);
    char *excuse = excuse_text(one->excuse);
    const char *const parts[][2] = {
        {"Program", run->program},   {"Expected", run->expected},
        {"Happened", run->happened}, {"Contract", excuse},
        {"Fault", run->fault},       {"Breaks", rules},
        {"Blocks", blocks},          {"Usual fix", witness_advice(view, one->lead)},
        {"Replay", run->replay}};
    text_buffer text;
    fprintf(text_open(&text), "%s: %s", one->target, headline);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (has_text(parts[i][1])) {
            fprintf(text.out, "\n%s: %s", parts[i][0], parts[i][1]);
        }
    }
    free(excuse);
    free(blocks);
    free(rules);
    free(headline);
    return message_of_owned(text_close(&text));
}

/* They leave lines and seeds out, so that an alert outlives edits. GitHub reads only the last. */
static json_t *fingerprints_of(const defect *one) {
    if (!has_text(one->id)) {
        char *name = test_name(one->lead.under);
        const uint64_t hash =
            hash_mix(hash_text(0, name), (uint64_t)(one->lead.run - one->lead.under->witnesses));
        free(name);
        return json_pack("{so}", "lastcall/v1", json_sprintf("%016" PRIx64, hash));
    }
    const uint64_t hash = hash_text(hash_mix(hash_text(0, one->target), 0), one->id);
    return json_pack("{so so}", "lastcall/v2", json_sprintf("%016" PRIx64, hash),
                     "primaryLocationLineHash", json_sprintf("%016" PRIx64 ":1", hash));
}

/*
 * The rule is part of an alert's identity. Which of a kind's rules meet a defect varies with the
 * seed, but a process rule names the way in which it fails.
 */
static const char *steadiest_rule(const defect *one) {
    const char *rule = NULL;
    for (size_t i = 0; i < one->sightings_count && has_text(one->id); i++) {
        const sighting seen = one->sightings[i];
        if (witness_verdict(seen.under, seen.run) == one->verdict &&
            (rule == NULL || is_process_rule(seen.under->rule) > is_process_rule(rule))) {
            rule = seen.under->rule;
        }
    }
    return rule != NULL ? rule : one->lead.under->rule;
}

static void add_related(const sarif *log, json_t *places, const char *what, const location *at) {
    json_t *place = location_of(log, at);
    json_object_set_new(place, "id", json_integer((json_int_t)json_array_size(places) + 1));
    json_object_set_new(place, "message", message_of(what));
    json_array_append_new(places, place);
}

static json_t *related_of(const sarif *log, const witness *run) {
    json_t *places = json_array();
    for (size_t i = 0; i < run->related_count; i++) {
        add_related(log, places, run->related[i].what, &run->related[i].at);
    }
    if (fault_location(run) != NULL) {
        add_related(log, places, "the fault strikes here", fault_location(run));
    }
    return unless_empty(places);
}

static json_t *properties_of(const defect *one) {
    defect_info digest = defect_digest(one);
    json_t *rules = json_array();
    for (size_t i = 0; i < digest.rules.count; i++) {
        json_array_append_new(rules, json_string(digest.rules.items[i]));
    }
    json_t *properties =
        json_pack("{ss ss* ss so ss ss ss ss*}", "target", one->target, "defect",
                  has_text(one->id) ? one->id : NULL, "summary", digest.summary, "rules", rules,
                  "lane", one->lead.under->lane, "verdict", verdict_name(one->verdict), "replay",
                  one->lead.run->replay, "known", one->known);
    record_free(&defect_type, &digest);
    return properties;
}

static json_t *result_of(const sarif *log, const defect *one) {
    const report *view = log->view;
    const witness *run = one->lead.run;
    const char *rule = steadiest_rule(one);
    return json_pack("{ss sI ss so so so* so so so* so*}", "ruleId", rule, "ruleIndex",
                     (json_int_t)(report_find_rule(view, rule) - view->rules), "level",
                     gate_refuses(one, view->run.strict) ? "error" : "warning", "message",
                     defect_message(view, one), "locations",
                     result_locations(log, one->lead.under, blamed_location(run)),
                     "relatedLocations", related_of(log, run), "partialFingerprints",
                     fingerprints_of(one), "properties", properties_of(one), "stacks",
                     stacks_of(log, run), "codeFlows", code_flows_of(log, run));
}

/* GitHub opens an alert even for a result with `suppressions`, so a known defect is no result. */
static json_t *results_of(const sarif *log) {
    json_t *results = json_array();
    for (size_t i = 0; i < log->defects.count; i++) {
        const defect *each = &log->defects.items[i];
        if (each->known == NULL && (!each->is_remark || log->view->run.strict)) {
            json_array_append_new(results, result_of(log, each));
        }
    }
    return results;
}

static json_t *known_defects_of(const sarif *log) {
    json_t *known = json_array();
    for (size_t i = 0; i < log->defects.count; i++) {
        if (log->defects.items[i].known != NULL && !log->defects.items[i].is_remark) {
            json_array_append_new(known, properties_of(&log->defects.items[i]));
        }
    }
    return known;
}

static json_t *optional_message(const char *text) {
    return has_text(text) ? message_of(text) : NULL;
}

static json_t *rules_of(const report *view) {
    json_t *rules = json_array();
    for (size_t i = 0; i < view->rules_count; i++) {
        const rule_info *rule = &view->rules[i];
        json_array_append_new(
            rules, json_pack("{ss so* so* so* s{ss} s{ss ss}}", "id", rule->id, "shortDescription",
                             optional_message(rule->statement), "fullDescription",
                             optional_message(rule->reason), "help", optional_message(rule->mend),
                             "defaultConfiguration", "level",
                             same_text(rule->level, "advice") ? "warning" : "error", "properties",
                             "level", rule->level, "source", rule->source));
    }
    return rules;
}

static json_t *notification_of(const notice *one) {
    const result *first = one->first;
    char *rules = names_text(&one->rules);
    char *text = xasprintf("%s %s [%s]%s: %s", first->target, rules, first->lane,
                           one->kind == NOTICE_INCONCLUSIVE ? " is inconclusive" : "", one->text);
    free(rules);
    return json_pack("{ss so s{ss}}", "level", notice_gates(one) ? "error" : "note", "message",
                     message_of_owned(text), "associatedRule", "id", first->rule);
}

static json_t *invocation_of(const sarif *log) {
    const report *view = log->view;
    json_t *notes = json_array();
    notice_list notices = notices_of(view, &log->defects);
    for (size_t i = 0; i < notices.count; i++) {
        json_array_append_new(notes, notification_of(&notices.items[i]));
    }
    notices_free(&notices);
    for (size_t i = 0; i < log->defects.count; i++) {
        const defect *each = &log->defects.items[i];
        if (each->blocked_count > 0) {
            char *blocks = defect_blocks_text(each);
            char *text = xasprintf("%s %s: %s", each->target, each->id, blocks);
            json_array_append_new(
                notes, json_pack("{ss so}", "level", "error", "message", message_of_owned(text)));
            free(blocks);
        }
    }
    bool has_verdicts = view->run.complete;
    for (size_t i = 0; i < view->results_count; i++) {
        const result *one = &view->results[i];
        has_verdicts = has_verdicts && (one->verdict != VERDICT_INCONCLUSIVE || one->known != NULL);
    }
    if (!view->run.complete) {
        json_array_append_new(
            notes, json_pack("{ss so}", "level", "error", "message", message_of(INCOMPLETE_NOTE)));
    }
    return json_pack("{sb ss* so}", "executionSuccessful", has_verdicts, "commandLine",
                     has_text(view->run.command) ? view->run.command : NULL,
                     "toolExecutionNotifications", notes);
}

static json_t *targets_of(const report *view) {
    json_t *targets = json_array();
    for (size_t i = 0; i < view->targets_count; i++) {
        const target_info *target = &view->targets[i];
        json_array_append_new(targets, json_pack("{ss ss so}", "name", target->name, "version",
                                                 target->version, "limits",
                                                 string_of(names_text(&target->limits))));
    }
    return targets;
}

/* SARIF has no results that pass, so the cases of a suite stand here. NULL if there are none. */
static json_t *cases_of(const report *view) {
    json_t *cases = NULL;
    result_span span;
    for (size_t first = 0; first < view->results_count; first += span.count) {
        span = view_target_span(view, first);
        const result *outcome = case_outcome(span);
        if (has_text(outcome->test_case)) {
            cases = cases != NULL ? cases : json_array();
            json_array_append_new(cases, json_pack("{ss ss ss sI sb}", "suite", outcome->suite,
                                                   "case", outcome->test_case, "verdict",
                                                   verdict_name(outcome->verdict), "runs",
                                                   (json_int_t)tally_of(span).schedules,
                                                   "threadless", outcome->threadless));
        }
    }
    return cases;
}

static void write_sarif(FILE *out, const report *view) {
    char *folder = getcwd(NULL, 0);
    sarif log = {view, defects_of(view),
                 folder == NULL ? xstrdup("")
                                : xasprintf("%s/", same_text(folder, "/") ? "" : folder)};
    json_t *driver =
        json_pack("{ss ss* so}", "name", "lastcall", "version",
                  has_text(view->run.version) ? view->run.version : NULL, "rules", rules_of(view));
    json_t *roots =
        has_text(log.root) ? json_pack("{s{so}}", SOURCE_ROOT, "uri", uri_of(log.root)) : NULL;
    json_t *run =
        json_pack("{s{so} s[o] so* so s{ss so so so*}}", "tool", "driver", driver, "invocations",
                  invocation_of(&log), "originalUriBaseIds", roots, "results", results_of(&log),
                  "properties", "seed", view->run.seed, "targets", targets_of(view), "knownDefects",
                  known_defects_of(&log), "cases", cases_of(view));
    json_write_document(out, json_pack("{ss ss s[o]}", "$schema",
                                       "https://json.schemastore.org/sarif-2.1.0.json", "version",
                                       "2.1.0", "runs", run));
    defects_free(&log.defects);
    free(log.root);
    free(folder);
}

const report_format sarif_format = {
    .name = "SARIF",
    .option = "sarif",
    .summary = "SARIF 2.1.0, for code scanning",
    .write = write_sarif,
    .spelt = SPELT_AS_JSON,
};
