/* Each result that needs attention, with its witness and timeline. */
#include "reports/formats/html/page.h"
#include "reports/gate/gate.h"
#include "reports/wording/detail.h"
#include "reports/wording/wording.h"

#include <stdlib.h>

enum { MAX_OPEN_FINDINGS = 3, MAX_EMPTY_CELLS = 16, CONTEXT_STEPS = 3, SHORT_TIMELINE = 24 };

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

static void write_step(FILE *out, const witness *run, thread_columns columns, size_t step) {
    const timeline_event *event = &run->timeline[step];
    const size_t column = column_of(columns, event->thread);
    const bool is_minor = run->timeline_count > SHORT_TIMELINE && !same_text(event->kind, "note") &&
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
    for (size_t i = 0; i < run->timeline_count; i++) {
        write_step(out, run, columns, i);
    }
    fputs("</tbody></table></div></div>\n", out);
    free(columns.ids);
}

static void write_threads(FILE *out, const witness *run) {
    fputs("<h4>Where each thread stood</h4>\n<ul class=\"threads\">\n", out);
    for (size_t i = 0; i < run->threads_count; i++) {
        const thread_state *thread = &run->threads[i];
        html(out, "<li><b>Thread %u</b> <small>%s</small><p>%s</p>", thread->id, thread->name,
             thread->state);
        for (size_t j = 0; j < thread->stack_count; j++) {
            html_write_location(out, &thread->stack[j]);
        }
        fputs("</li>\n", out);
    }
    fputs("</ul>\n", out);
}

static void write_witness(FILE *out, const witness *run) {
    char *place = location_text(&run->at);
    char *scenario = with_aside(run->scenario, run->shape);
    fputs("<dl class=\"terms\">\n", out);
    html_write_term(out, "Scenario", scenario);
    html_write_term(out, "Expected", run->expected);
    html_write_term(out, "Happened", run->happened);
    html_write_term(out, "Where", place);
    html_write_term(out, "Fault", run->fault);
    if (has_text(run->replay)) {
        html(out, "<dt>Replay</dt><dd class=\"command\"><pre>%s</pre></dd>\n", run->replay);
    }
    fputs("</dl>\n", out);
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
    free(scenario);
    free(place);
}

static void write_rule(FILE *out, const rule_info *rule, const result *one) {
    char *origin = with_aside(rule->level, rule->source);
    fputs("<dl class=\"terms rule\">\n", out);
    html_write_term(out, "Rule", rule->statement);
    html_write_term(out, "Level", origin);
    html_write_term(out, "Why it matters", rule->reason);
    if (verdict_is_finding(one->verdict)) {
        html_write_term(out, "Usual fix", rule->mend);
        html_write_term(out, "Found after", counted(one->schedules, "run").text);
    } else if (one->stale == NULL) {
        html_write_term(out, "No verdict", one->message);
    }
    html_write_term(out, "Baseline", one->stale != NULL ? one->stale : one->known);
    fputs("</dl>\n", out);
    free(origin);
}

static void write_finding(FILE *out, const report *view, result_span span, const result *one,
                          bool open) {
    const char *message = one->stale != NULL ? one->stale : one->message;
    char *headline = xasprintf("%.*s", first_line(message), message);
    html(out, "<details class=\"finding\" id=\"r%zu\"%s", result_index(view, one),
         open ? " open" : "");
    html_write_filter_keys(out, one);
    fputs(">\n<summary>", out);
    html_write_badge(out, one);
    html(out,
         " <b>%s</b> <code>%s</code> <small>%s</small> <span "
         "class=\"headline\">%s</span></summary>\n",
         one->target, one->rule, one->lane, headline);
    write_rule(out, report_find_rule(view, one->rule), one);
    const result *owner = view_witness_owner(span, one);
    if (owner != one) {
        html(out, "<p>The same run breaks <a href=\"#r%zu\">%s</a>, and is shown there.</p>\n",
             result_index(view, owner), owner->rule);
    }
    for (size_t i = 0; i < one->witnesses_count && owner == one; i++) {
        if (one->witnesses_count > 1) {
            html(out, "<h3>Race %zu of %zu</h3>\n", i + 1, one->witnesses_count);
        }
        write_witness(out, &one->witnesses[i]);
    }
    fputs("</details>\n", out);
    free(headline);
}

/* Unexpected results come first, then other new ones, then known ones. */
enum { UNEXPECTED, NEW, KNOWN, URGENCY_COUNT };

static int urgency_of(const result *one, bool strict) {
    return gate_result_status(one, strict) == GATE_UNEXPECTED ? UNEXPECTED
           : one->known == NULL                               ? NEW
                                                              : KNOWN;
}

void html_write_findings(FILE *out, const report *view) {
    size_t count = 0;
    for (size_t i = 0; i < view->results_count; i++) {
        count += needs_attention(&view->results[i]);
    }
    fputs("<section id=\"findings\">\n<h2>Findings</h2>\n", out);
    if (count == 0) {
        fputs("<p>None.</p>\n", out);
    }
    for (int urgency = 0; urgency < URGENCY_COUNT; urgency++) {
        result_span span;
        for (size_t first = 0; first < view->results_count; first += span.count) {
            span = view_target_span(view, first);
            for (const result *each = span.items; each < span.items + span.count; each++) {
                if (needs_attention(each) && urgency_of(each, view->run.strict) == urgency) {
                    write_finding(out, view, span, each, count <= MAX_OPEN_FINDINGS);
                }
            }
        }
    }
    fputs("</section>\n", out);
}
