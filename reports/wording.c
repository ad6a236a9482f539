#include "reports/wording.h"

#include "reports/gate.h"
#include "reports/text.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

PRINTF_LIKE(2, 3) static void add(phrase *words, const char *format, ...) {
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
        add(&digits, "%" PRIu64, value);
    } else {
        add(&digits, "%s,%03" PRIu64, number(value / 1000).text, value % 1000);
    }
    return digits;
}

phrase counted(uint64_t value, const char *noun) {
    phrase words = number(value);
    add(&words, " %s%s", noun, value == 1 ? "" : "s");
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
    add(&words, amount < 100 ? "%.3g %s" : "%.0f %s", amount, units[unit]);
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
            add(&words, "%s%s %s", comma_after(&words), number(counts->verdicts[which]).text,
                order[i].word);
        }
        if (counts->known[which] > 0) {
            add(&words, " (%s known)", number(counts->known[which]).text);
        }
    }
    if (counts->stale > 0) {
        add(&words, ", %s", counted(counts->stale, "stale baseline line").text);
    }
    return words;
}

phrase effort_phrase(const result *one) {
    phrase words = counted(one->schedules, "run");
    if (one->distinct_schedules > 0 && one->distinct_schedules < one->schedules) {
        add(&words, ", %s distinct", number(one->distinct_schedules).text);
    }
    if (one->faults_fired > 0) {
        add(&words, ", %s", counted(one->faults_fired, "fault").text);
    }
    return words;
}

phrase budget_phrase(const run_info *run) {
    phrase words = {""};
    if (run->schedules > 0) {
        add(&words, "%s per scenario", counted(run->schedules, "schedule").text);
    }
    if (run->time_ms > 0) {
        add(&words, "%s%g s of search", comma_after(&words), (double)run->time_ms / 1000);
    }
    if (!has_text(words.text)) {
        add(&words, "default");
    }
    return words;
}

const char *outcome_phrase(const report *view) {
    const tally counts = tally_of(all_results(view));
    const gate_status status = gate_exit_status(view);
    if (!view->run.complete) {
        return status == GATE_UNEXPECTED ? "Unexpected results in an incomplete run"
                                         : "No verdict: the run is incomplete";
    }
    if (status != GATE_CLEAR) {
        return status == GATE_UNEXPECTED ? "Unexpected results"
                                         : "No verdict: some checks were inconclusive";
    }
    if (counts.verdicts[VERDICT_SKIP] == view->results_count) {
        return "Nothing was checked";
    }
    if (counts.verdicts[VERDICT_FAIL] + counts.verdicts[VERDICT_INCONCLUSIVE] > 0) {
        return "Nothing unexpected, but known findings remain";
    }
    return counts.verdicts[VERDICT_DEVIATES] > 0 ? "No failures, but some advice is not followed"
                                                 : "Every rule that was checked held";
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

char *names_text(const name_list *names) {
    text_buffer words;
    text_open(&words);
    for (size_t i = 0; i < names->count; i++) {
        fprintf(words.out, "%s%s", i > 0 ? ", " : "", names->items[i]);
    }
    return text_close(&words);
}

int first_line(const char *text) { return (int)strcspn(text, "\n"); }

void write_lines(FILE *out, const char *first_prefix, const char *prefix, const char *text) {
    for (const char *line = text; *line != '\0';) {
        const int length = first_line(line);
        fprintf(out, "%s%.*s\n", line == text ? first_prefix : prefix, length, line);
        line += length + (line[length] == '\n');
    }
}
