/* SARIF 2.1.0: a result for each witness, placed in the target's source. */
#include "base/random.h"
#include "reports/files/json.h"
#include "reports/formats/format.h"
#include "reports/gate/gate.h"
#include "reports/text/text.h"
#include "reports/wording/detail.h"
#include "reports/wording/wording.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SOURCE_ROOT "SRCROOT"

typedef struct sarif {
    const report *view;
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
    json_t *place = at != NULL ? location_of(log, at) : json_object();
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

static json_t *finding_message(const result *one, const witness *run) {
    const char *const parts[][2] = {
        {"Expected", run->expected}, {"Fault", run->fault}, {"Replay", run->replay}};
    text_buffer text;
    fprintf(text_open(&text), "%s: %s", one->target, run->happened);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (has_text(parts[i][1])) {
            fprintf(text.out, "\n%s: %s", parts[i][0], parts[i][1]);
        }
    }
    return message_of_owned(text_close(&text));
}

/* It leaves lines and seeds out, so that an alert outlives edits. */
static json_t *fingerprints_of(const result *one, size_t index) {
    char *name = test_name(one);
    const uint64_t hash = hash_mix(hash_text(0, name), index);
    free(name);
    return json_pack("{so}", "lastcall/v1", json_sprintf("%016" PRIx64, hash));
}

static json_t *result_of(const sarif *log, const result *one, size_t index, json_t *message,
                         const location *at) {
    const bool is_error = one->verdict == VERDICT_FAIL ||
                          gate_result_status(one, log->view->run.strict) == GATE_UNEXPECTED;
    return json_pack("{ss sI ss so so so s{ss ss ss}}", "ruleId", one->rule, "ruleIndex",
                     (json_int_t)(report_find_rule(log->view, one->rule) - log->view->rules),
                     "level", is_error ? "error" : "warning", "message", message, "locations",
                     result_locations(log, one, at), "partialFingerprints",
                     fingerprints_of(one, index), "properties", "target", one->target, "lane",
                     one->lane, "verdict", verdict_name(one->verdict));
}

static json_t *finding_of(const sarif *log, const result *one, size_t index, const witness *run) {
    json_t *finding = result_of(log, one, index, finding_message(one, run), blamed_location(run));
    json_object_set_new(json_object_get(finding, "properties"), "replay", json_string(run->replay));
    json_t *suppressions = one->known != NULL
                               ? json_pack("[{ss ss ss}]", "kind", "external", "status", "accepted",
                                           "justification", one->known)
                               : json_array();
    json_object_update_new(finding,
                           json_pack("{so* so* so}", "stacks", stacks_of(log, run), "codeFlows",
                                     code_flows_of(log, run), "suppressions", suppressions));
    return finding;
}

static json_t *results_of(const sarif *log) {
    json_t *results = json_array();
    result_span span = {0};
    for (size_t i = 0; i < log->view->results_count; i++) {
        const result *one = &log->view->results[i];
        if (i == 0 || one == span.items + span.count) {
            span = view_target_span(log->view, i);
        }
        for (size_t j = 0; j < one->witnesses_count && verdict_is_finding(one->verdict); j++) {
            json_array_append_new(
                results, finding_of(log, one, j, &view_witness_owner(span, one)->witnesses[j]));
        }
        if (one->stale != NULL) {
            json_t *stale = result_of(
                log, one, 0, message_of_owned(xasprintf("%s: %s", one->target, one->stale)), NULL);
            json_object_set_new(stale, "suppressions", json_array());
            json_array_append_new(results, stale);
        }
    }
    return results;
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

static json_t *invocation_of(const report *view) {
    json_t *notes = json_array();
    bool has_verdicts = view->run.complete;
    for (size_t i = 0; i < view->results_count; i++) {
        const result *one = &view->results[i];
        if (one->verdict == VERDICT_INCONCLUSIVE) {
            has_verdicts = has_verdicts && one->known != NULL;
            char *text =
                xasprintf("%s [%s] is inconclusive: %s", one->target, one->lane, one->message);
            json_array_append_new(notes, json_pack("{ss so s{ss}}", "level",
                                                   one->known != NULL ? "note" : "error", "message",
                                                   message_of_owned(text), "associatedRule", "id",
                                                   one->rule));
        }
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

static void write_sarif(FILE *out, const report *view) {
    char *folder = getcwd(NULL, 0);
    const sarif log = {view, folder == NULL
                                 ? xstrdup("")
                                 : xasprintf("%s/", same_text(folder, "/") ? "" : folder)};
    json_t *driver =
        json_pack("{ss ss* so}", "name", "lastcall", "version",
                  has_text(view->run.version) ? view->run.version : NULL, "rules", rules_of(view));
    json_t *roots =
        has_text(log.root) ? json_pack("{s{so}}", SOURCE_ROOT, "uri", uri_of(log.root)) : NULL;
    json_t *run =
        json_pack("{s{so} s[o] so* so s{ss so}}", "tool", "driver", driver, "invocations",
                  invocation_of(view), "originalUriBaseIds", roots, "results", results_of(&log),
                  "properties", "seed", view->run.seed, "targets", targets_of(view));
    json_write_document(out, json_pack("{ss ss s[o]}", "$schema",
                                       "https://json.schemastore.org/sarif-2.1.0.json", "version",
                                       "2.1.0", "runs", run));
    free(log.root);
    free(folder);
}

const report_format sarif_format = {
    .name = "SARIF",
    .option = "sarif",
    .summary = "SARIF 2.1.0, for code scanning",
    .write = write_sarif,
};
