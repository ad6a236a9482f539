/* One self-contained page. Its sections, style and script are beside this file. */
#include "reports/formats/html/page.h"
#include "reports/formats/format.h"
#include "reports/wording/defect_wording.h"

#include <stdlib.h>

static const verdict reading_order[] = {VERDICT_PASS, VERDICT_FAIL, VERDICT_DEVIATES,
                                        VERDICT_INCONCLUSIVE, VERDICT_SKIP};

static void write_head(FILE *out, const char *outcome) {
    html(out,
         "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
         "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
         "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
         "style-src 'unsafe-inline'; script-src 'unsafe-inline'; base-uri 'none'; form-action "
         "'none'\">\n"
         "<title>lastcall: %s</title>\n",
         outcome);
    fprintf(out, "<style>\n%s</style>\n</head>\n", (const char *)html_style);
}

static void write_tiles(FILE *out, const report *view) {
    const tally counts = tally_of(all_results(view));
    fputs("<ul class=\"tiles\">\n", out);
    for (size_t i = 0; i < COUNT_OF(reading_order); i++) {
        const verdict which = reading_order[i];
        html(out, "<li class=\"%s\"><b>%s</b> <span class=\"badge %s\">%s</span>",
             counts.verdicts[which] == 0 ? "none" : "", number(counts.verdicts[which]).text,
             verdict_name(which), verdict_name(which));
        if (counts.known[which] > 0) {
            html(out, " <span>%s known</span>", number(counts.known[which]).text);
        }
        html(out, "<small>%s</small></li>\n", verdict_meaning(which));
    }
    fputs("</ul>\n", out);
}

static void write_facts(FILE *out, const report *view) {
    name_list facts = run_facts(view);
    fputs("<dl class=\"facts\">\n", out);
    for (size_t i = 0; i < facts.count; i += 2) {
        html(out, "<div><dt>%s</dt><dd>%s</dd></div>\n", facts.items[i], facts.items[i + 1]);
    }
    fputs("</dl>\n", out);
    name_list_free(&facts);
}

static void write_header(FILE *out, const report *view, const char *outcome) {
    html(out,
         "<header>\n<div class=\"masthead\"><p><b>lastcall</b> conformance report</p>\n"
         "<nav aria-label=\"Sections\"><a href=\"#findings\">Defects</a> "
         "<a href=\"#matrix\">Rules</a> "
         "<a href=\"#targets\">Targets</a> <a href=\"#method\">Method</a> "
         "<button type=\"button\" id=\"theme\" hidden>Light or "
         "dark</button></nav></div>\n<h1>%s</h1>\n",
         outcome);
    if (!view->run.complete) {
        fputs("<p class=\"warning\"><b>Warning:</b> " INCOMPLETE_NOTE ".</p>\n", out);
    }
    if (view->run.shards > 1) {
        html(out,
             "<p class=\"warning\">This is shard %u of %u, so it holds only part of the run.</p>\n",
             view->run.shard, view->run.shards);
    }
    write_tiles(out, view);
    write_facts(out, view);
    fputs("</header>\n", out);
}

static void write_command(FILE *out, const run_info *run) {
    if (has_text(run->command)) {
        html(out, "<div class=\"command\"><pre>%s</pre></div>\n", run->command);
    }
}

static void write_method(FILE *out, const report *view) {
    fputs("<section id=\"method\">\n<h2>Method</h2>\n"
          "<p>lastcall runs each target many times, varies the order of its threads, injects "
          "faults such "
          "as a failed thread start or a full disk, and checks the rules for cancelling and "
          "stopping work. "
          "The <code>sim</code> lane chooses every thread switch itself, so its findings replay "
          "exactly. "
          "The <code>native</code> lane leaves that to the operating system, and the "
          "<code>tsan</code> and "
          "<code>helgrind</code> lanes look for data races.</p>\n"
          "<p>A <b>pass</b> is evidence, not proof: the rule held in the runs and under the faults "
          "counted "
          "above. A <b>declared limit</b> is something that the target's documentation rules out, "
          "and that "
          "was therefore not held against it. A <b>known</b> finding is listed in a baseline: it "
          "is real, "
          "but does not fail the run. A <b>stale</b> result is listed there although it now "
          "passes.</p>\n",
          out);
    for (size_t i = 0; i < view->merged_count; i++) {
        write_command(out, &view->merged[i]);
    }
    if (view->merged_count == 0) {
        write_command(out, &view->run);
    }
    fputs("</section>\n", out);
}

static page page_of(const report *view) {
    const page self = {.view = view,
                       .defects = defects_of(view),
                       .leads_to = xcalloc(view->results_count, sizeof(const defect *)),
                       .names_lanes = has_many_lanes(view)};
    for (size_t i = self.defects.count; i-- > 0;) {
        const defect *each = &self.defects.items[i];
        for (size_t j = 0; j < each->sightings_count && html_shows_defect(&self, each); j++) {
            self.leads_to[result_index(view, each->sightings[j].under)] = each;
        }
        for (size_t j = 0; j < each->blocked_count && html_shows_defect(&self, each); j++) {
            self.leads_to[result_index(view, each->blocked[j])] = each;
        }
    }
    return self;
}

static void write_html(FILE *out, const report *view) {
    page self = page_of(view);
    const phrase outcome = outcome_phrase(view, &self.defects);
    write_head(out, outcome.text);
    fputs("<body>\n", out);
    write_header(out, view, outcome.text);
    fputs("<main>\n", out);
    html_write_filters(out, view);
    html_write_defects(out, &self);
    html_write_matrix(out, &self);
    html_write_targets(out, &self);
    defects_free(&self.defects);
    free(self.leads_to);
    write_method(out, view);
    fprintf(out, "</main>\n<script>\n%s</script>\n</body>\n</html>\n", (const char *)html_script);
}

const report_format html_format = {
    .name = "HTML",
    .option = "html",
    .summary = "one self-contained page, for people",
    .write = write_html,
    .spelt = SPELT_AS_MARKUP,
};
