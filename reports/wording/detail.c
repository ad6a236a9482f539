#include "reports/wording/detail.h"

#include "reports/text/colour.h"
#include "reports/text/text.h"
#include "reports/wording/defect_wording.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

enum {
    LABEL_WIDTH = 10,
    PROSE_WIDTH = 88,
    MAX_FRAMES = 4,
    MAX_NOTES = 8,
    MAX_SWITCHES = 3,
    MAX_OUTPUT_LINES = 12,
    TIMELINE_WIDTH = 96,
    MIN_COLUMN = 12,
    MAX_COLUMN = 32,
    MAX_COLUMNS = 32
};

#define INDENT "            "

static void write_label(FILE *out, const char *label, detail_style style) {
    fprintf(out, "  %s%-*s%s", colour_if(style.colour, COLOUR_BOLD), LABEL_WIDTH, label,
            colour_if(style.colour, COLOUR_PLAIN));
}

void detail_write_entry(FILE *out, const char *label, const char *text, detail_style style) {
    if (has_text(text)) {
        write_label(out, label, style);
        write_lines(out, "", INDENT, text);
    }
}

static void write_and_free(FILE *out, const char *label, char *text, detail_style style) {
    detail_write_entry(out, label, text, style);
    free(text);
}

char *wrapped(char *text) {
    char *line = text;
    char *space = NULL;
    for (char *each = text; *each != '\0'; each++) {
        space = *each == ' ' ? each : space;
        if (*each == '\n') {
            line = each + 1;
        } else if (each - line >= PROSE_WIDTH && space != NULL && space > line) {
            *space = '\n';
            line = space + 1;
        }
    }
    return text;
}

static size_t count_events(const witness *run, const char *kind) {
    size_t count = 0;
    for (size_t i = 0; i < run->timeline_count; i++) {
        count += same_text(run->timeline[i].kind, kind);
    }
    return count;
}

/* What the scenario did last, in its own words. */
static char *story_text(const witness *run) {
    size_t left = count_events(run, "note");
    text_buffer text;
    fputs(left > MAX_NOTES ? "... " : "", text_open(&text));
    for (size_t i = 0; i < run->timeline_count; i++) {
        if (same_text(run->timeline[i].kind, "note") && left-- <= MAX_NOTES) {
            fprintf(text.out, "%s%s", run->timeline[i].what, left > 0 ? "; " : "");
        }
    }
    return wrapped(text_close(&text));
}

static void write_thread(FILE *out, const witness *run, unsigned id) {
    const char *name = thread_name(run, id);
    fprintf(out, has_text(name) ? "thread %u (%s)" : "thread %u%s", id, name);
}

static char *threads_text(const witness *run, detail_style style) {
    text_buffer text;
    FILE *out = text_open(&text);
    for (size_t i = 0; i < run->threads_count; i++) {
        const thread_state *thread = &run->threads[i];
        write_thread(out, run, thread->id);
        fprintf(out, " %s\n", thread->state);
        const size_t shown =
            style.whole_timeline ? thread->stack_count : MIN(thread->stack_count, MAX_FRAMES);
        for (size_t j = 0; j < shown; j++) {
            char *place = location_text(&thread->stack[j]);
            fprintf(out, "    %s %s\n", j == 0 ? "in" : "from", place);
            free(place);
        }
    }
    return text_close(&text);
}

bool is_key_event(const timeline_event *event) {
    return same_text(event->kind, "preemption") || same_text(event->kind, "fault") ||
           same_text(event->kind, "failure");
}

static void write_event(FILE *out, const timeline_event *event, detail_style style) {
    const bool stands_out = style.colour && is_key_event(event);
    const char *colour = same_text(event->kind, "failure") ? COLOUR_RED : COLOUR_YELLOW;
    fprintf(out, "%s%s%s", colour_if(stands_out, colour), event->what,
            colour_if(stands_out, COLOUR_PLAIN));
    if (has_location(&event->at)) {
        char *place = location_brief(&event->at);
        fprintf(out, "  %s[%s]%s", colour_if(style.colour, COLOUR_FAINT), place,
                colour_if(style.colour, COLOUR_PLAIN));
        free(place);
    }
    fputc('\n', out);
}

static void write_step(FILE *out, const witness *run, const timeline_event *event,
                       detail_style style) {
    write_thread(out, run, event->thread);
    fputc(' ', out);
    write_event(out, event, style);
}

/* The last preemptions, each with the step that it let in. */
static char *switches_text(const witness *run, detail_style style) {
    size_t left = count_events(run, "preemption");
    text_buffer text;
    FILE *out = text_open(&text);
    if (left > MAX_SWITCHES) {
        fprintf(out, "the last %d of %zu; the replay shows all\n", MAX_SWITCHES, left);
    }
    for (size_t i = 0; i < run->timeline_count; i++) {
        const timeline_event *event = &run->timeline[i];
        if (same_text(event->kind, "preemption") && left-- <= MAX_SWITCHES) {
            write_step(out, run, event, style);
            if (i + 1 < run->timeline_count && !same_text(event[1].kind, "preemption")) {
                fputs("    then ", out);
                write_step(out, run, event + 1, style);
            }
        }
    }
    return text_close(&text);
}

static const char *event_mark(const timeline_event *event) {
    if (same_text(event->kind, "preemption")) {
        return ">";
    }
    if (same_text(event->kind, "fault")) {
        return "!";
    }
    return same_text(event->kind, "failure") ? "X" : " ";
}

/* Steps begin in their thread's column and run on to the right, so nothing is cut or wrapped. */
static void write_timeline(FILE *out, const witness *run, detail_style style) {
    const thread_columns columns = witness_columns(run);
    const size_t shown = MIN(columns.count, MAX_COLUMNS);
    const int width = MAX(MIN_COLUMN, MIN(MAX_COLUMN, TIMELINE_WIDTH / (int)MAX(shown, 1)));
    detail_write_entry(out, "Timeline", "> preemption   ! fault   X failure", style);
    fprintf(out, "\n%s   step  ", colour_if(style.colour, COLOUR_BOLD));
    for (size_t i = 0; i < shown; i++) {
        const char *name = thread_name(run, columns.ids[i]);
        const int used =
            fprintf(out, has_text(name) ? "| %u %s" : "| thread %u%s", columns.ids[i], name);
        fprintf(out, "%*s", i + 1 < shown ? MAX(width - used, 1) : 0, "");
    }
    fprintf(out, "%s\n", colour_if(style.colour, COLOUR_PLAIN));
    for (size_t i = 0; i < run->timeline_count; i++) {
        const timeline_event *event = &run->timeline[i];
        const size_t column = column_of(columns, event->thread);
        fprintf(out, "%s %5zu  ", event_mark(event), i + 1);
        for (size_t j = 0; j < MIN(column, shown); j++) {
            fprintf(out, "%-*s", width, "|");
        }
        fprintf(out, column < shown ? "| " : "| thread %u ", event->thread);
        write_event(out, event, style);
    }
    fputc('\n', out);
    free(columns.ids);
}

static const char *last_lines(const char *text, size_t count) {
    const char *start = text + strlen(text);
    for (size_t lines = 0; start > text; start--) {
        if (start[-1] == '\n' && *start != '\0' && ++lines == count) {
            break;
        }
    }
    return start;
}

/* The bar keeps a target's lines from passing for ours, or for commands to a CI service. */
static void write_output(FILE *out, const char *output, detail_style style) {
    if (has_text(output)) {
        const char *shown = style.whole_timeline ? output : last_lines(output, MAX_OUTPUT_LINES);
        write_label(out, "Output", style);
        write_lines(out, shown > output ? "...\n" INDENT "| " : "| ", INDENT "| ", shown);
    }
}

static void write_code(FILE *out, const location *at, detail_style style) {
    if (at != NULL && has_text(at->code)) {
        fprintf(out, INDENT "%s%5u |%s %s\n", colour_if(style.colour, COLOUR_FAINT), at->line,
                colour_if(style.colour, COLOUR_PLAIN), at->code);
    }
}

static void write_places(FILE *out, const witness *run, detail_style style) {
    write_and_free(out, "Where", location_text(&run->at), style);
    write_code(out, &run->at, style);
    for (size_t i = 0; i < run->related_count; i++) {
        const related_place *each = &run->related[i];
        char *place = location_brief(&each->at);
        write_and_free(out, i == 0 ? "Also" : "", with_aside(place, each->what), style);
        write_code(out, &each->at, style);
        free(place);
    }
    detail_write_entry(out, "Fault", run->fault, style);
    write_code(out, fault_location(run), style);
}

static void write_rule(FILE *out, const report *view, const char *id, detail_style style) {
    const rule_info *rule = report_find_rule(view, id);
    write_and_free(out, "Rule", wrapped(with_aside(rule->statement, rule->source)), style);
}

static void write_outcome(FILE *out, const witness *run, detail_style style) {
    write_and_free(out, "Scenario", with_aside(run->scenario, run->shape), style);
    detail_write_entry(out, "Program", run->program, style);
    detail_write_entry(out, "Expected", run->expected, style);
    detail_write_entry(out, "Happened", run->happened, style);
}

static void write_course(FILE *out, const report *view, sighting seen, detail_style style) {
    const witness *run = seen.run;
    if (!style.whole_timeline) {
        write_and_free(out, "Story", story_text(run), style);
        write_and_free(out, "Switches", switches_text(run, style), style);
    } else if (run->timeline_count > 0) {
        write_timeline(out, run, style);
    }
    write_and_free(out, "Threads", threads_text(run, style), style);
    write_output(out, run->output, style);
    write_and_free(out, "Usual fix", wrapped(xstrdup(witness_advice(view, seen))), style);
    if (!style.omit_replay) {
        detail_write_entry(out, "Replay", run->replay, style);
    }
}

void detail_write_defect(FILE *out, const report *view, const defect *one, detail_style style) {
    write_places(out, one->lead.run, style);
    write_and_free(out, "Breaks", wrapped(defect_rules_text(one)), style);
    write_and_free(out, "Blocks", wrapped(defect_blocks_text(one)), style);
    write_and_free(out, "Defect", defect_identity_text(one), style);
    detail_write_entry(out, "Cause", style.with_cause ? one->lead.run->cause : "", style);
    write_and_free(out, "Baseline", defect_reason_text(one), style);
    write_rule(out, view, one->lead.under->rule, style);
    write_outcome(out, one->lead.run, style);
    write_and_free(out, "Contract", wrapped(excuse_text(one->excuse)), style);
    write_course(out, view, one->lead, style);
}

char *detail_text(const report *view, const result *finding) {
    const detail_style style = {0};
    text_buffer text;
    FILE *out = text_open(&text);
    write_rule(out, view, finding->rule, style);
    for (size_t i = 0; i < finding->witnesses_count; i++) {
        const witness *run = &finding->witnesses[i];
        if (finding->witnesses_count > 1) {
            fputc('\n', out);
            write_and_free(out, "Witness", xasprintf("%zu of %zu", i + 1, finding->witnesses_count),
                           style);
        }
        write_and_free(out, "Defect", with_aside(run->defect, run->known != NULL ? "known" : ""),
                       style);
        write_outcome(out, run, style);
        write_and_free(out, "Contract",
                       wrapped(excuse_text(run->excuses.count > 0 ? run->excuses.items[0] : NULL)),
                       style);
        write_places(out, run, style);
        write_course(out, view, (sighting){finding, run}, style);
    }
    return text_close(&text);
}
