/* What each target declared and what was done to it, which says what its passes are worth. */
#include "reports/formats/html/page.h"
#include "reports/wording/notices.h"
#include "reports/wording/wording.h"

#include <stdlib.h>

static void write_names(FILE *out, const char *term, const name_list *names) {
    char *text = names_text(names);
    html_write_term(out, term, has_text(text) ? text : "none");
    free(text);
}

static void write_sites(FILE *out, const fault_use *use) {
    html(out, "<details><summary>%zu of %zu</summary><ul class=\"sites\">\n", sites_failed(use),
         use->sites_count);
    for (size_t i = 0; i < use->sites_count; i++) {
        const fault_site *site = &use->sites[i];
        html(out, "<li><code>%s</code> reached %s, %s%s ", site->call,
             counted(site->reached, "time").text, site->failed > 0 ? "failed " : "never failed",
             site->failed > 0 ? counted(site->failed, "time").text : "");
        html_write_location(out, &site->at);
        fputs("</li>\n", out);
    }
    fputs("</ul></details>", out);
}

static void write_coverage(FILE *out, result_span span) {
    result coverage = span_coverage(span);
    fputs("<h4>Fault coverage</h4>\n", out);
    if (coverage.faults_count == 0) {
        fputs("<p>None is recorded.</p>\n", out);
        return;
    }
    fputs("<div class=\"scroll\"><table class=\"list\">\n<thead><tr><th scope=\"col\">Fault</th>"
          "<th scope=\"col\" class=\"number\">Runs armed</th><th scope=\"col\" "
          "class=\"number\">Times injected</th>"
          "<th scope=\"col\">Call sites failed, of those reached</th></tr></thead>\n<tbody>\n",
          out);
    for (size_t i = 0; i < coverage.faults_count; i++) {
        const fault_use *use = &coverage.faults[i];
        html(out,
             "<tr><th scope=\"row\"><code>%s</code></th><td class=\"number\">%s</td><td "
             "class=\"number\">%s</td><td>",
             use->name, number(use->armed).text, number(use->fired).text);
        if (use->sites_count > 0) {
            write_sites(out, use);
        }
        fputs("</td></tr>\n", out);
    }
    fputs("</tbody></table></div>\n", out);
    result_free(&coverage);
}

static void write_result_row(FILE *out, const page *self, const result *one) {
    const size_t index = result_index(self->view, one);
    const defect *cause = self->leads_to[index];
    html(out, "<tr id=\"r%zu\"><th scope=\"row\"><code>%s</code></th><td>%s</td><td>", index,
         one->rule, one->lane);
    if (cause != NULL) {
        html(out, "<a href=\"#d%zu\">", (size_t)(cause - self->defects.items));
    }
    html_write_result_badge(out, one);
    fputs(cause != NULL ? "</a>" : "", out);
    html(out,
         "</td><td class=\"number\">%s</td><td class=\"number\">%s</td><td class=\"number\">%s</td>"
         "<td class=\"prose\">%s</td></tr>\n",
         number(one->schedules).text, number(one->distinct_schedules).text,
         number(one->faults_fired).text, one->stale != NULL ? one->stale : one->message);
}

static void write_results(FILE *out, const page *self, result_span span) {
    fputs("<h4>All results</h4>\n<div class=\"scroll\"><table class=\"list\">\n<thead><tr>"
          "<th scope=\"col\">Rule</th><th scope=\"col\">Lane</th><th scope=\"col\">Verdict</th>"
          "<th scope=\"col\" class=\"number\">Runs</th><th scope=\"col\" "
          "class=\"number\">Distinct</th>"
          "<th scope=\"col\" class=\"number\">Faults</th><th "
          "scope=\"col\">Message</th></tr></thead>\n<tbody>\n",
          out);
    for (size_t i = 0; i < span.count; i++) {
        write_result_row(out, self, &span.items[i]);
    }
    fputs("</tbody></table></div>\n", out);
}

static void write_target(FILE *out, const page *self, result_span span) {
    const target_info *target = report_find_target(self->view, span.items->target);
    const tally counts = tally_of(span);
    char *limits = names_text(&target->limits);
    html(
        out,
        "<details class=\"target\">\n<summary><b>%s</b> <small>%s</small> <span class=\"headline\">"
        "%s; %s, %s injected%s%s</span></summary>\n<dl class=\"terms\">\n",
        target->name, target->version, tally_phrase(&counts).text,
        counted(counts.schedules, "run").text, counted(counts.faults_fired, "fault").text,
        has_text(limits) ? ". Declared limits: " : "", limits);
    if (has_text(target->kind)) {
        html_write_term(out, "Kind", target->kind);
        write_names(out, "Operations", &target->operations);
        write_names(out, "Promises", &target->promises);
        write_names(out, "Declared limits", &target->limits);
    }
    char *hint = unlock_text(target, span);
    html_write_term(out, "To check more", hint);
    free(hint);
    fputs("</dl>\n", out);
    write_coverage(out, span);
    write_results(out, self, span);
    fputs("</details>\n", out);
    free(limits);
}

void html_write_targets(FILE *out, const page *self) {
    const report *view = self->view;
    fputs("<section id=\"targets\">\n<h2>Targets and coverage</h2>\n", out);
    result_span span;
    for (size_t first = 0; first < view->results_count; first += span.count) {
        span = view_target_span(view, first);
        write_target(out, self, span);
    }
    fputs("</section>\n", out);
}
