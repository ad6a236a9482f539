/* The rule-by-target tables, and the filters that act on the whole page. */
#include "reports/wording/matrix.h"

#include "reports/formats/html/page.h"
#include "reports/text/ranking.h"
#include "reports/wording/cases.h"
#include "reports/wording/notices.h"
#include "reports/wording/wording.h"

#include <stdlib.h>

static void write_options(FILE *out, const report *view, bool of_lanes) {
    ranking seen = {0};
    for (size_t i = 0; i < view->results_count; i++) {
        const char *name = of_lanes ? view->results[i].lane : view->results[i].target;
        if (ranking_add(&seen, name)) {
            html(out, "<option value=\"%s\">%s</option>", name, name);
        }
    }
    ranking_free(&seen);
}

static void write_checkbox(FILE *out, const char *status, size_t count) {
    if (count > 0) {
        html(out,
             "<label class=\"check\"><input type=\"checkbox\" name=\"status\" value=\"%s\" checked>"
             "<span class=\"badge %s\">%s</span></label>\n",
             status, status, status);
    }
}

void html_write_filters(FILE *out, const report *view) {
    const tally counts = tally_of(all_results(view));
    fputs(
        "<form id=\"filters\" role=\"search\" hidden>\n"
        "<label>Rule <input type=\"search\" name=\"rule\" placeholder=\"id or wording\"></label>\n"
        "<label>Target <select name=\"target\"><option value=\"\">all</option>",
        out);
    write_options(out, view, false);
    html(out,
         "</select></label>\n<label%s>Lane <select name=\"lane\"><option value=\"\">all</option>",
         has_many_lanes(view) ? "" : " hidden");
    write_options(out, view, true);
    fputs("</select></label>\n<fieldset aria-label=\"Verdicts to show\">\n", out);
    for (size_t i = VERDICT_COUNT; i-- > 0;) {
        write_checkbox(out, verdict_name((verdict)i), counts.verdicts[i]);
    }
    write_checkbox(out, "stale", counts.stale);
    fputs("</fieldset>\n<button type=\"reset\">Show all</button>\n<output "
          "id=\"shown\"></output>\n</form>\n",
          out);
}

static void write_cell(FILE *out, const page *self, result_span cell) {
    fputs("<td>", out);
    for (const result *one = cell.items; one < cell.items + cell.count; one++) {
        char *note = result_note(one);
        const size_t index = result_index(self->view, one);
        const defect *cause = one->stale == NULL ? self->leads_to[index] : NULL;
        html(out, "<a href=\"#%s%zu\" title=\"%s\"", cause != NULL ? "d" : "r",
             cause != NULL ? (size_t)(cause - self->defects.items) : index,
             has_text(note) ? note : effort_phrase(one).text);
        html_write_filter_keys(out, one, html_status(one));
        fputc('>', out);
        if (self->names_lanes) {
            html(out, "<small>%s</small> ", one->lane);
        }
        html_write_result_badge(out, one);
        fputs("</a>", out);
        free(note);
    }
    fputs("</td>", out);
}

/* Lets a name wrap after its slashes, which keeps columns narrow. */
static void write_breakable(FILE *out, const char *name) {
    for (; *name != '\0'; name++) {
        html(out, *name == '/' ? "%s<wbr>" : "%s", (const char[]){*name, '\0'});
    }
}

static void write_cases(FILE *out, const page *self, const matrix_table *table) {
    for (size_t i = 0; i < table->rows_count; i++) {
        html(out, "<th scope=\"col\" title=\"%s\"><code>%s</code></th>", table->rows[i]->statement,
             table->rows[i]->id);
    }
    fputs("</tr></thead>\n<tbody>\n", out);
    for (size_t i = 0; i < table->columns_count; i++) {
        const result_span span = table->columns[i].results;
        html(out, "<tr><th scope=\"row\">%s <small>%s</small></th>", span.items->test_case,
             threadless_phrase(case_outcome(span)).text);
        for (size_t rule = 0; rule < table->rows_count; rule++) {
            write_cell(out, self, span_of_rule(span, table->rows[rule]->id));
        }
        fputs("</tr>\n", out);
    }
}

static void write_rules(FILE *out, const page *self, const matrix_table *table) {
    for (size_t i = 0; i < table->columns_count; i++) {
        const target_info *target = table->columns[i].target;
        fputs("<th scope=\"col\">", out);
        write_breakable(out, target->name);
        html(out, "<small>%s</small></th>", target->version);
    }
    fputs("</tr></thead>\n<tbody>\n", out);
    for (size_t row = 0; row < table->rows_count; row++) {
        const rule_info *rule = table->rows[row];
        html(out, "<tr><th scope=\"row\"><code>%s</code> <small>%s</small></th>", rule->id,
             rule->statement);
        for (size_t i = 0; i < table->columns_count; i++) {
            write_cell(out, self, span_of_rule(table->columns[i].results, rule->id));
        }
        fputs("</tr>\n", out);
    }
}

static void write_table(FILE *out, const page *self, const matrix_table *table) {
    html(out,
         "<div class=\"kind\">\n<h3>%s</h3>\n<div class=\"scroll\"><table class=\"matrix\" "
         "aria-label=\"%s rules by target\">\n<thead><tr><th scope=\"col\">%s</th>",
         table->kind, table->kind, table->of_cases ? "Case" : "Rule");
    (table->of_cases ? write_cases : write_rules)(out, self, table);
    fputs("</tbody></table></div></div>\n", out);
}

void html_write_matrix(FILE *out, const page *self) {
    matrix whole = matrix_of(self->view);
    fputs("<section id=\"matrix\">\n<h2>Rules by target</h2>\n", out);
    char *hint = best_unlock_text(self->view);
    if (has_text(hint)) {
        html(out, "<p>%s</p>\n", hint);
    }
    free(hint);
    for (size_t i = 0; i < whole.count; i++) {
        write_table(out, self, &whole.tables[i]);
    }
    fputs("</section>\n", out);
    matrix_free(&whole);
}
