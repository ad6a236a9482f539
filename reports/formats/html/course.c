/* How a witness's run went: its timeline, its threads and its output. */
#include "reports/formats/html/page.h"
#include "reports/wording/detail.h"
#include "reports/wording/wording.h"

#include <stdlib.h>

enum { MAX_EMPTY_CELLS = 16, CONTEXT_STEPS = 3, SHORT_TIMELINE = 24, MAX_NOTES = 12 };

static void write_empty_cells(FILE *out, size_t count) {
    if (count > MAX_EMPTY_CELLS) {
        html(out, "<td colspan=\"%zu\"></td>", count);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        fputs("<td></td>", out);
    }
}

static bool is_near_key_event(const witness *run, size_t step) {
    for (size_t i = step > CONTEXT_STEPS ? step - CONTEXT_STEPS : 0; i <= step + CONTEXT_STEPS;
         i++) {
        if (i >= run->timeline_count || is_key_event(&run->timeline[i])) {
            return true;
        }
    }
    return false;
}

/* The step from which the scenario's notes are worth showing in a folded timeline. */
static size_t start_of_story(const witness *run) {
    size_t step = run->timeline_count;
    for (size_t notes = 0; step > 0 && notes < MAX_NOTES;) {
        notes += same_text(run->timeline[--step].kind, "note");
    }
    return step;
}

static void write_step(FILE *out, const witness *run, thread_columns columns, size_t step,
                       bool in_story) {
    const timeline_event *event = &run->timeline[step];
    const size_t column = column_of(columns, event->thread);
    const bool is_minor = run->timeline_count > SHORT_TIMELINE &&
                          !(in_story && same_text(event->kind, "note")) &&
                          !is_near_key_event(run, step);
    html(out, "<tr class=\"%s\"><th scope=\"row\">%zu", is_minor ? "minor" : "", step + 1);
    if (step > 0 && event->time_ns >= event[-1].time_ns + 1000000) {
        html(out, "<small>+%s</small>", duration(event->time_ns - event[-1].time_ns).text);
    }
    fputs("</th>", out);
    write_empty_cells(out, column);
    if (is_key_event(event)) {
        html(out, "<td class=\"step %s\"><b>%s</b> ", event->kind, event->kind);
    } else {
        html(out, "<td class=\"step%s\">", same_text(event->kind, "note") ? " note" : "");
    }
    html(out, "%s ", event->what);
    html_write_location(out, &event->at);
    fputs("</td>", out);
    write_empty_cells(out, columns.count - column - 1);
    fputs("</tr>\n", out);
}

static void write_timeline(FILE *out, const witness *run) {
    const thread_columns columns = witness_columns(run);
    html(out,
         "<div class=\"steps\"><h4>Timeline <small>%s, %s</small></h4>\n"
         "<div class=\"scroll\" tabindex=\"0\" role=\"group\" aria-label=\"Timeline\">"
         "<table class=\"timeline\">\n<thead><tr><th scope=\"col\">Step</th>",
         counted(run->timeline_count, "step").text, counted(run->preemptions, "preemption").text);
    for (size_t i = 0; i < columns.count; i++) {
        html(out, "<th scope=\"col\">Thread %u<small>%s</small></th>", columns.ids[i],
             thread_name(run, columns.ids[i]));
    }
    fputs("</tr></thead>\n<tbody>\n", out);
    const size_t story = start_of_story(run);
    for (size_t i = 0; i < run->timeline_count; i++) {
        write_step(out, run, columns, i, i >= story);
    }
    fputs("</tbody></table></div></div>\n", out);
    free(columns.ids);
}

static void write_threads(FILE *out, const witness *run) {
    fputs("<h4>Where each thread stood</h4>\n<ul class=\"threads\">\n", out);
    for (size_t i = 0; i < run->threads_count; i++) {
        const thread_state *thread = &run->threads[i];
        html(out, "<li><b>Thread %u</b> <small>%s</small><p>%s</p>", thread->id,
             thread_name(run, thread->id), thread->state);
        for (size_t j = 0; j < thread->stack_count; j++) {
            html_write_location(out, &thread->stack[j]);
        }
        fputs("</li>\n", out);
    }
    fputs("</ul>\n", out);
}

void html_write_course(FILE *out, const witness *run) {
    if (run->timeline_count > 0) {
        write_timeline(out, run);
    }
    if (run->threads_count > 0) {
        write_threads(out, run);
    }
    if (has_text(run->output)) {
        html(out, "<h4>The target's output</h4>\n<pre class=\"output\" tabindex=\"0\">\n%s</pre>\n",
             run->output);
    }
}
