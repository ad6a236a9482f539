/* Each defect with its lead witness, and then the other results that need a reader. */
#include "reports/formats/html/page.h"
#include "reports/gate/gate.h"
#include "reports/wording/defect_wording.h"
#include "reports/wording/notices.h"

#include <stdlib.h>

static void write_owned_term(FILE *out, const char *term, char *description) {
    html_write_term(out, term, description);
    free(description);
}

static void write_place(FILE *out, const char *term, char *text, const location *at) {
    if (has_text(text)) {
        html(out, "<dt>%s</dt><dd><span class=\"prose\">%s</span>", term, text);
        if (at != NULL && has_text(at->code)) {
            html(out, "<pre class=\"source\"><span>%u</span>%s</pre>", at->line, at->code);
        }
        fputs("</dd>\n", out);
    }
    free(text);
}

static void write_places(FILE *out, const witness *run) {
    write_place(out, "Where", location_text(&run->at), &run->at);
    for (size_t i = 0; i < run->related_count; i++) {
        char *place = location_text(&run->related[i].at);
        write_place(out, "Also", with_aside(place, run->related[i].what), &run->related[i].at);
        free(place);
    }
    write_place(out, "Fault", xstrdup(run->fault), fault_location(run));
}

/* The script shows a defect if the filters let any of these through. */
static void write_broken_rules(FILE *out, const page *self, const defect *one) {
    fputs("<dt>Breaks</dt><dd><ul class=\"breaks\">\n", out);
    for (size_t i = 0; i < one->sightings_count; i++) {
        const result *under = one->sightings[i].under;
        const rule_info *rule = report_find_rule(self->view, under->rule);
        char *statement = with_aside(rule->statement, rule->source);
        fputs("<li", out);
        html_write_filter_keys(out, under, verdict_name(under->verdict));
        html(out, "><a href=\"#r%zu\"><code>%s</code></a> <small>%s%s%s</small></li>\n",
             result_index(self->view, under), under->rule, self->names_lanes ? under->lane : "",
             self->names_lanes ? " lane. " : "", statement);
        free(statement);
    }
    fputs("</ul></dd>\n", out);
}

static void write_facts(FILE *out, const page *self, const defect *one) {
    const witness *run = one->lead.run;
    fputs("<dl class=\"terms\">\n", out);
    write_places(out, run);
    write_broken_rules(out, self, one);
    write_owned_term(out, "Blocks", defect_blocks_text(one));
    write_owned_term(out, "Defect", defect_identity_text(one));
    write_owned_term(out, "Baseline", defect_reason_text(one));
    write_owned_term(out, "Scenario", with_aside(run->scenario, run->shape));
    if (has_text(run->program)) {
        html(out, "<dt>Program</dt><dd><pre>%s</pre></dd>\n", run->program);
    }
    html_write_term(out, "Expected", run->expected);
    html_write_term(out, "Happened", run->happened);
    write_owned_term(out, "Contract", excuse_text(one->excuse));
    html_write_term(out, "Why it matters",
                    report_find_rule(self->view, one->lead.under->rule)->reason);
    html_write_term(out, "Usual fix", witness_advice(self->view, one->lead));
    if (has_text(run->replay)) {
        html(out, "<dt>Replay</dt><dd class=\"command\"><pre>%s</pre></dd>\n", run->replay);
    }
    fputs("</dl>\n", out);
}

static void write_defect(FILE *out, const page *self, const defect *one, bool open) {
    char *headline = defect_headline(one);
    char *place = location_brief(&one->lead.run->at);
    char *rules = defect_rules_text(one);
    html(out, "<details class=\"finding\" id=\"d%zu\"%s>\n<summary>",
         (size_t)(one - self->defects.items), open ? " open" : "");
    html_write_badge(out, verdict_name(one->verdict), one->known != NULL);
    html(out, " <b>%s</b> %s <span class=\"headline\">", one->target, headline);
    if (has_text(place)) {
        html(out, "<code>%s</code> · ", place);
    }
    html(out, "%s%s%s</span></summary>\n", one->needs_fault ? "needs a fault · " : "",
         one->blocked_count > 0 ? "blocks other rules · " : "", rules);
    write_facts(out, self, one);
    html_write_course(out, one->lead.run);
    fputs("</details>\n", out);
    free(rules);
    free(place);
    free(headline);
}

static void write_notice(FILE *out, const notice *one) {
    const result *first = one->first;
    const char *status = one->kind == NOTICE_STALE ? "stale" : verdict_name(first->verdict);
    fputs("<div class=\"notice\">", out);
    html_write_badge(out, status, one->kind == NOTICE_INCONCLUSIVE && first->known != NULL);
    html(out, " <b>%s</b> <small>%s</small>", first->target, first->lane);
    for (size_t i = 0; i < one->rules.count; i++) {
        const result like = {
            .target = first->target, .rule = one->rules.items[i], .lane = first->lane};
        fputs(" <code", out);
        html_write_filter_keys(out, &like, status);
        html(out, ">%s</code>", like.rule);
    }
    html(out, "<p class=\"prose\">%s</p></div>\n", one->text);
}

static void write_notices(FILE *out, const page *self) {
    notice_list notices = notices_of(self->view, &self->defects);
    fputs(notices.count > 0 ? "<h3>Other results</h3>\n" : "", out);
    for (size_t i = 0; i < notices.count; i++) {
        write_notice(out, &notices.items[i]);
    }
    notices_free(&notices);
}

bool html_shows_defect(const page *self, const defect *one) {
    return !one->is_remark || gate_refuses(one, self->view->run.strict);
}

void html_write_defects(FILE *out, const page *self) {
    const defect *const end = self->defects.items + self->defects.count;
    size_t unknown = 0;
    for (const defect *each = self->defects.items; each < end; each++) {
        unknown += html_shows_defect(self, each) && each->known == NULL;
    }
    html(out, "<section id=\"findings\">\n<h2>%s</h2>\n",
         defects_phrase(self->view, &self->defects).text);
    /* Of several, an open one would push the others out of sight. */
    for (const defect *each = self->defects.items; each < end; each++) {
        if (html_shows_defect(self, each)) {
            write_defect(out, self, each, each->known == NULL && unknown == 1);
        }
    }
    write_notices(out, self);
    fputs("</section>\n", out);
}
