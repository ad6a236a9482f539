#include "reports/terminal/terminal.h"

#include "reports/gate/gate.h"
#include "reports/text/colour.h"
#include "reports/text/text.h"
#include "reports/wording/detail.h"
#include "reports/wording/wording.h"

#include <stdlib.h>

enum { STATUS_WIDTH = 12 };

typedef struct status {
    const char *word;
    const char *colour;
} status;

static status status_of(const result *one) {
    static const status statuses[VERDICT_COUNT] = {
        [VERDICT_SKIP] = {"SKIP", COLOUR_FAINT},
        [VERDICT_PASS] = {"PASS", COLOUR_GREEN},
        [VERDICT_INCONCLUSIVE] = {"INCONCLUSIVE", COLOUR_MAGENTA},
        [VERDICT_DEVIATES] = {"DEVIATES", COLOUR_YELLOW},
        [VERDICT_FAIL] = {"FAIL", COLOUR_RED},
    };
    if (one->stale != NULL) {
        return (status){"STALE", COLOUR_RED};
    }
    return one->known != NULL ? (status){statuses[one->verdict].word, COLOUR_YELLOW}
                              : statuses[one->verdict];
}

static void write_status(FILE *out, status shown, int width, terminal_style style) {
    fprintf(out, "%s%*s%s ", colour_if(style.colour, shown.colour), width, shown.word,
            colour_if(style.colour, COLOUR_PLAIN));
}

static void write_name(FILE *out, const result *one, terminal_style style) {
    fprintf(out, "%s %s%s%s", one->target, colour_if(style.colour, COLOUR_BOLD), one->rule,
            colour_if(style.colour, COLOUR_PLAIN));
    if (has_text(one->lane) && !same_text(one->lane, "sim")) {
        fprintf(out, " [%s]", one->lane);
    }
    if (one->known != NULL) {
        fputs(" (known)", out);
    }
}

static void begin_line(FILE *out, const result *one, terminal_style style) {
    write_status(out, status_of(one), STATUS_WIDTH, style);
    fprintf(out, one->verdict == VERDICT_SKIP ? "[        ] " : "[%7.2fs] ", one->seconds);
    write_name(out, one, style);
}

static void write_line(FILE *out, const result *one, terminal_style style) {
    begin_line(out, one, style);
    const char *message = one->stale != NULL ? one->stale : one->message;
    if (one->verdict == VERDICT_PASS && one->stale == NULL) {
        fprintf(out, " %s(%s)%s", colour_if(style.colour, COLOUR_FAINT), effort_phrase(one).text,
                colour_if(style.colour, COLOUR_PLAIN));
    } else if (has_text(message)) {
        fprintf(out, ": %.*s", first_line(message), message);
    }
    fputc('\n', out);
}

void terminal_write_result(FILE *out, const result *one, terminal_style style) {
    result view = view_of_result(one);
    write_line(out, &view, style);
    result_free(&view);
}

static void write_heading(FILE *out, result_span of_target, const result *one,
                          terminal_style style) {
    fputs("\n--- ", out);
    write_status(out, status_of(one), 0, style);
    write_name(out, one, style);
    fputc('\n', out);
    for (size_t i = 0; i < of_target.count; i++) {
        const result *other = &of_target.items[i];
        if (other != one && view_witness_owner(of_target, other) == one) {
            fputs("--- ", out);
            write_status(out, status_of(other), 0, style);
            write_name(out, other, style);
            fputs(", in the same run\n", out);
        }
    }
}

static void write_block(FILE *out, const report *view, const result *one, detail_style style) {
    if (one->stale != NULL) {
        detail_write_entry(out, "Baseline", one->stale, style);
    } else if (verdict_is_finding(one->verdict) && (one->known == NULL || style.whole_timeline)) {
        detail_write(out, view, one, style);
    } else {
        detail_write_entry(out, "Happened", one->message, style);
        detail_write_entry(out, "Baseline", one->known, style);
        detail_write_entry(out, "Replay", one->replay, style);
    }
}

static void write_blocks(FILE *out, const report *view, bool known, detail_style style) {
    result_span span;
    for (size_t first = 0; first < view->results_count; first += span.count) {
        span = view_target_span(view, first);
        for (const result *each = span.items; each < span.items + span.count; each++) {
            if (needs_attention(each) && (each->known != NULL) == known &&
                view_witness_owner(span, each) == each) {
                write_heading(out, span, each, (terminal_style){style.colour});
                write_block(out, view, each, style);
            }
        }
    }
}

/* What is new comes last, where the reader's eye is. */
static void write_failures(FILE *out, const report *run, detail_style style) {
    report view = view_of(run);
    write_blocks(out, &view, true, style);
    write_blocks(out, &view, false, style);
    report_free(&view);
}

void terminal_write_failures(FILE *out, const report *run, terminal_style style) {
    write_failures(out, run, (detail_style){.colour = style.colour});
}

void terminal_write_replay(FILE *out, const report *run, terminal_style style) {
    write_failures(out, run, (detail_style){.colour = style.colour, .whole_timeline = true});
}

static void write_limits(FILE *out, const report *view, terminal_style style) {
    for (size_t i = 0; i < view->targets_count; i++) {
        if (view->targets[i].limits.count > 0) {
            char *limits = names_text(&view->targets[i].limits);
            write_status(out, (status){"Limits", COLOUR_BOLD}, STATUS_WIDTH, style);
            fprintf(out, "%s declares %s\n", view->targets[i].name, limits);
            free(limits);
        }
    }
}

static void write_counts(FILE *out, const report *view, terminal_style style) {
    const tally counts = tally_of(all_results(view));
    const bool clear = gate_exit_status(view) == GATE_CLEAR;
    write_status(out, (status){"Summary", clear ? COLOUR_GREEN : COLOUR_RED}, STATUS_WIDTH, style);
    fprintf(out, "[%7.2fs] %s; %s, %s injected", view->run.seconds, tally_phrase(&counts).text,
            counted(counts.schedules, "run").text, counted(counts.faults_fired, "fault").text);
    if (view->run.shards > 0) {
        fprintf(out, "; shard %u/%u", view->run.shard, view->run.shards);
    }
    fputc('\n', out);
    if (!view->run.complete) {
        write_status(out, (status){"INCOMPLETE", COLOUR_RED}, STATUS_WIDTH, style);
        fputs(INCOMPLETE_NOTE "\n", out);
    }
}

void terminal_write_summary(FILE *out, const report *run, terminal_style style) {
    report view = view_of(run);
    fputs("\n------------\n", out);
    write_limits(out, &view, style);
    write_counts(out, &view, style);
    for (size_t i = 0; i < view.results_count; i++) {
        if (gate_result_status(&view.results[i], view.run.strict) != GATE_CLEAR) {
            begin_line(out, &view.results[i], style);
            fputc('\n', out);
        }
    }
    report_free(&view);
}

void terminal_write_report(FILE *out, const report *run, terminal_style style) {
    for (size_t i = 0; i < run->results_count; i++) {
        terminal_write_result(out, &run->results[i], style);
    }
    terminal_write_failures(out, run, style);
    terminal_write_summary(out, run, style);
}
