#include "reports/wording/wording.h"

#include "reports/text/text.h"
#include "reports/wording/cases.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void phrase_add(phrase *words, const char *format, ...) {
    const size_t used = strlen(words->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words->text + used, sizeof words->text - used, format, arguments);
    va_end(arguments);
}

static const char *comma_after(const phrase *words) { return has_text(words->text) ? ", " : ""; }

phrase number(uint64_t value) {
    phrase digits = {""};
    if (value < 1000) {
        phrase_add(&digits, "%" PRIu64, value);
    } else {
        phrase_add(&digits, "%s,%03" PRIu64, number(value / 1000).text, value % 1000);
    }
    return digits;
}

phrase counted(uint64_t value, const char *noun) {
    phrase words = number(value);
    phrase_add(&words, " %s%s", noun, value == 1 ? "" : "s");
    return words;
}

phrase duration(uint64_t nanoseconds) {
    static const char *const units[] = {"ns", "us", "ms", "s"};
    double amount = (double)nanoseconds;
    size_t unit = 0;
    for (; amount >= 1000 && unit + 1 < COUNT_OF(units); unit++) {
        amount /= 1000;
    }
    phrase words = {""};
    phrase_add(&words, amount < 100 ? "%.3g %s" : "%.0f %s", amount, units[unit]);
    return words;
}

phrase tally_phrase(const tally *counts) {
    static const struct {
        verdict which;
        const char *word;
    } order[] = {{VERDICT_PASS, "passed"},
                 {VERDICT_FAIL, "failed"},
                 {VERDICT_DEVIATES, "deviated"},
                 {VERDICT_INCONCLUSIVE, "inconclusive"},
                 {VERDICT_SKIP, "skipped"}};
    phrase words = {""};
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        const verdict which = order[i].which;
        if (counts->verdicts[which] > 0 || which == VERDICT_PASS) {
            phrase_add(&words, "%s%s %s", comma_after(&words), number(counts->verdicts[which]).text,
                       order[i].word);
        }
        if (counts->known[which] > 0) {
            phrase_add(&words, " (%s known)", number(counts->known[which]).text);
        }
    }
    if (counts->stale > 0) {
        phrase_add(&words, ", %s", counted(counts->stale, "stale baseline line").text);
    }
    return words;
}

phrase effort_phrase(const result *one) {
    phrase words = counted(one->schedules, "run");
    if (one->distinct_schedules > 0 && one->distinct_schedules < one->schedules) {
        phrase_add(&words, ", %s distinct", number(one->distinct_schedules).text);
    }
    if (one->faults_fired > 0) {
        phrase_add(&words, ", %s", counted(one->faults_fired, "fault").text);
    }
    return words;
}

phrase budget_phrase(const run_info *run) {
    phrase words = {""};
    if (run->schedules > 0) {
        phrase_add(&words, "%s per scenario", counted(run->schedules, "schedule").text);
    }
    if (run->time_ms > 0) {
        phrase_add(&words, "%s%g s of search", comma_after(&words), (double)run->time_ms / 1000);
    }
    if (!has_text(words.text)) {
        phrase_add(&words, "default");
    }
    return words;
}

const char *verdict_meaning(verdict value) {
    static const char *const meanings[VERDICT_COUNT] = {
        [VERDICT_PASS] = "the rule was exercised and held in every run",
        [VERDICT_FAIL] = "a safety rule or a declared promise was broken",
        [VERDICT_DEVIATES] = "differs from advice, but breaks no promise",
        [VERDICT_INCONCLUSIVE] = "lastcall could not reach a verdict",
        [VERDICT_SKIP] = "the rule does not apply",
    };
    return meanings[value];
}

const char *baseline_aside(const result *one) {
    return one->stale != NULL ? " (stale entry)" : one->known != NULL ? " (known)" : "";
}

bool has_location(const location *at) {
    return has_text(at->function) || has_text(at->file) || has_text(at->module);
}

static char *describe_location(const location *at, const char *file) {
    text_buffer words;
    fputs(at->function, text_open(&words));
    if (has_text(file)) {
        fprintf(words.out, "%s%s", has_text(at->function) ? " at " : "", file);
        if (at->line > 0) {
            fprintf(words.out, ":%u", at->line);
        }
    } else if (has_text(at->module) && has_text(at->function)) {
        fprintf(words.out, " in %s", at->module);
    } else if (has_text(at->module)) {
        fprintf(words.out, "%s+0x%" PRIx64, at->module, at->offset);
    }
    return text_close(&words);
}

char *location_text(const location *at) { return describe_location(at, at->file); }

char *location_brief(const location *at) { return describe_location(at, basename(at->file)); }

char *with_aside(const char *text, const char *aside) {
    return has_text(text) && has_text(aside) ? xasprintf("%s (%s)", text, aside)
                                             : xasprintf("%s%s", text, aside);
}

char *names_text(const name_list *names) {
    text_buffer words;
    text_open(&words);
    for (size_t i = 0; i < names->count; i++) {
        fprintf(words.out, "%s%s", i > 0 ? ", " : "", names->items[i]);
    }
    return text_close(&words);
}

char *names_brief(const name_list *rules) {
    enum { MOST_NAMED = 4 };
    if (rules->count <= MOST_NAMED) {
        return names_text(rules);
    }
    char *first = names_text(&(name_list){rules->items, MOST_NAMED - 1});
    text_replace(&first, xasprintf("%s (%s, ...)", counted(rules->count, "rule").text, first));
    return first;
}

char *test_name(const result *one) {
    return xasprintf("%s %s [%s]", one->target, one->rule, one->lane);
}

char *result_note(const result *one) {
    if (one->stale != NULL || one->verdict == VERDICT_PASS) {
        return xasprintf("%.*s", first_line(or_empty(one->stale)), or_empty(one->stale));
    }
    const bool has_reason = has_text(one->known);
    const int length = first_line(one->message);
    if (one->known != NULL) {
        return xasprintf("known %s%s%s%s: %.*s", verdict_name(one->verdict), has_reason ? " (" : "",
                         one->known, has_reason ? ")" : "", length, one->message);
    }
    return xasprintf("%s%.*s", one->verdict == VERDICT_DEVIATES ? "deviates: " : "", length,
                     one->message);
}

static void add_fact(name_list *facts, const char *label, const char *value) {
    if (has_text(value)) {
        name_list_add(facts, label);
        name_list_add(facts, value);
    }
}

static void add_list_fact(name_list *facts, const char *label, name_list *values) {
    char *text = names_text(values);
    add_fact(facts, label, text);
    free(text);
    name_list_free(values);
}

name_list run_facts(const report *view) {
    const bool is_merged = view->merged_count > 0;
    const run_info *runs = is_merged ? view->merged : &view->run;
    name_list versions = {0};
    name_list seeds = {0};
    name_list budgets = {0};
    name_list lanes = lanes_of(all_results(view));
    for (size_t i = 0; i < (is_merged ? view->merged_count : 1); i++) {
        name_list_add_once(&versions, runs[i].version);
        name_list_add_once(&seeds, runs[i].seed);
        name_list_add_once(&budgets, has_text(runs[i].version) ? budget_phrase(&runs[i]).text : "");
    }
    phrase shard = {""};
    if (view->run.shards > 0) {
        phrase_add(&shard, "%u/%u", view->run.shard, view->run.shards);
    }
    phrase limits = {""};
    if (view->run.memory_mib > 0 && view->run.run_limit_ms > 0) {
        phrase_add(&limits, "%s MiB, %g s a run", number(view->run.memory_mib).text,
                   (double)view->run.run_limit_ms / 1000);
    }
    const tally counts = tally_of(all_results(view));
    name_list facts = {0};
    add_list_fact(&facts, "lastcall", &versions);
    add_fact(&facts, "Started", view->run.started);
    add_list_fact(&facts, "Lanes", &lanes);
    add_list_fact(&facts, "Seed", &seeds);
    add_list_fact(&facts, "Budget", &budgets);
    add_fact(&facts, "Limits", limits.text);
    add_fact(&facts, "Cases", cases_phrase(view).text);
    add_fact(&facts, "Runs", number(counts.schedules).text);
    add_fact(&facts, "Faults injected", number(counts.faults_fired).text);
    add_fact(&facts, "Strict", view->run.strict ? "yes" : "");
    add_fact(&facts, "Shard", shard.text);
    add_fact(&facts, "Merged from", is_merged ? counted(view->merged_count, "file").text : "");
    return facts;
}

void write_lines(FILE *out, const char *first_prefix, const char *prefix, const char *text) {
    for (const char *line = text; *line != '\0';) {
        const int length = first_line(line);
        fprintf(out, "%s%.*s\n", line == text ? first_prefix : prefix, length, line);
        line += length + (line[length] == '\n');
    }
}
