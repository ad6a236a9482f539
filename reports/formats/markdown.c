/* GitHub-flavoured Markdown, for a job summary or a page of documentation. */
#include "reports/formats/format.h"
#include "reports/text/text.h"
#include "reports/wording/cases.h"
#include "reports/wording/defect_wording.h"
#include "reports/wording/detail.h"
#include "reports/wording/matrix.h"
#include "reports/wording/notices.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/param.h>

/* GitHub drops a job summary of over 1 MiB, so later defects get only a few lines and their replay.
 */
enum { DETAIL_BYTES = 512 * 1024 };

#define markdown(out, ...) write_escaped(out, escape_markdown, __VA_ARGS__)

/* Escapes what begins markup, a link, a mention or an emoji within a line. */
static bool is_special(const char *text, size_t at) {
    switch (text[at]) {
    case '_':
        return at == 0 || !isalnum((unsigned char)text[at - 1]) ||
               !isalnum((unsigned char)text[at + 1]);
    case ':':
        return text[at + 1] != ' ' && !isdigit((unsigned char)text[at + 1]);
    case '.':
        return at >= 3 && strncasecmp(text + at - 3, "www", 3) == 0;
    default:
        return strchr("\\`*[]<>|&~#$", text[at]) != NULL;
    }
}

static void escape_markdown(FILE *out, const char *text) {
    for (size_t i = 0; text[i] != '\0'; i++) {
        if (text[i] == '\n' || text[i] == '\t') {
            fputc(' ', out);
        } else if (text[i] == '@') {
            fputs("@&#8203;", out); /* a backslash does not stop addresses from becoming links */
        } else {
            fprintf(out, "%s%c", is_special(text, i) ? "\\" : "", text[i]);
        }
    }
}

static void write_fence(FILE *out, size_t length) {
    for (size_t i = 0; i < length; i++) {
        fputc('`', out);
    }
}

static void write_code_block(FILE *out, const char *language, const char *text) {
    size_t fence = 3;
    for (const char *run = strchr(text, '`'); run != NULL; run = strchr(run, '`')) {
        const size_t length = strspn(run, "`");
        fence = MAX(fence, length + 1);
        run += length;
    }
    fputc('\n', out);
    write_fence(out, fence);
    fprintf(out, "%s\n", language);
    write_lines(out, "", "", text);
    write_fence(out, fence);
    fputc('\n', out);
}

static void write_rule_line(FILE *out, size_t columns) {
    fputs("|\n", out);
    for (size_t i = 0; i < columns; i++) {
        fputs("| --- ", out);
    }
    fputs("|\n", out);
}

static void write_summary(FILE *out, const report *view, const defect_list *found) {
    const tally counts = tally_of(all_results(view));
    markdown(out, "# lastcall report\n\n**%s.** Rules: %s.\n\n", outcome_phrase(view, found).text,
             tally_phrase(&counts).text);
    name_list facts = run_facts(view);
    for (size_t i = 0; i < facts.count; i += 2) {
        markdown(out, "| %s ", facts.items[i]);
    }
    write_rule_line(out, facts.count / 2);
    for (size_t i = 1; i < facts.count; i += 2) {
        markdown(out, "| %s ", facts.items[i]);
    }
    fputs("|\n", out);
    name_list_free(&facts);
}

static void write_cell(FILE *out, result_span cell, bool name_lanes) {
    fputs("| ", out);
    for (size_t i = 0; i < cell.count; i++) {
        const result *one = &cell.items[i];
        const char *stress = needs_attention(one) ? "**" : "";
        markdown(out, "%s%s%s", i > 0 ? ", " : "", name_lanes ? one->lane : "",
                 name_lanes ? ": " : "");
        fprintf(out, "%s%s%s%s", stress, verdict_name(one->verdict), stress, baseline_aside(one));
    }
    fputc(' ', out);
}

static void write_table(FILE *out, const report *view, const matrix_table *table) {
    const bool name_lanes = has_many_lanes(view);
    markdown(out, "\n### %s\n\n| Rule ", table->kind);
    for (size_t i = 0; i < table->columns_count; i++) {
        const target_info *target = table->columns[i].target;
        markdown(out, "| %s%s%s ", target->name, has_text(target->version) ? " " : "",
                 target->version);
    }
    write_rule_line(out, table->columns_count + 1);
    for (size_t row = 0; row < table->rows_count; row++) {
        markdown(out, "| %s ", table->rows[row]->id);
        for (size_t i = 0; i < table->columns_count; i++) {
            write_cell(out, span_of_rule(table->columns[i].results, table->rows[row]->id),
                       name_lanes);
        }
        fputs("|\n", out);
    }
}

static void write_cases(FILE *out, const report *view, const matrix_table *table) {
    const bool name_lanes = has_many_lanes(view);
    markdown(out, "\n### %s\n\n| Case | Runs ", table->kind);
    for (size_t i = 0; i < table->rows_count; i++) {
        markdown(out, "| %s ", table->rows[i]->id);
    }
    write_rule_line(out, table->rows_count + 2);
    for (size_t i = 0; i < table->columns_count; i++) {
        const result_span span = table->columns[i].results;
        markdown(out, "| %s | %s%s ", span.items->test_case, number(tally_of(span).schedules).text,
                 case_outcome(span)->threadless ? " (it starts no thread)" : "");
        for (size_t rule = 0; rule < table->rows_count; rule++) {
            write_cell(out, span_of_rule(span, table->rows[rule]->id), name_lanes);
        }
        fputs("|\n", out);
    }
}

static void write_matrix(FILE *out, const report *view) {
    matrix whole = matrix_of(view);
    fputs("\n## Rules by target\n", out);
    for (size_t i = 0; i < whole.count; i++) {
        (whole.tables[i].of_cases ? write_cases : write_table)(out, view, &whole.tables[i]);
    }
    matrix_free(&whole);
}

static void write_target(FILE *out, const target_info *target, result_span span) {
    const tally counts = tally_of(span);
    result coverage = span_coverage(span);
    size_t reached = 0;
    size_t failed = 0;
    for (size_t i = 0; i < coverage.faults_count; i++) {
        reached += coverage.faults[i].sites_count;
        failed += sites_failed(&coverage.faults[i]);
    }
    char *limits = names_text(&target->limits);
    markdown(out, "| %s | %s | %s | %s | %s | %zu of %zu | %s |\n", target->name, target->version,
             tally_phrase(&counts).text, number(counts.schedules).text,
             number(counts.faults_fired).text, failed, reached, has_text(limits) ? limits : "none");
    free(limits);
    result_free(&coverage);
}

static void write_targets(FILE *out, const report *view) {
    fputs("\n## Targets\n\n| Target | Version | Results | Runs | Faults injected | Call sites "
          "failed | Declared limits ",
          out);
    write_rule_line(out, 7);
    result_span span;
    for (size_t first = 0; first < view->results_count; first += span.count) {
        span = view_target_span(view, first);
        write_target(out, report_find_target(view, span.items->target), span);
    }
    char *hint = best_unlock_text(view);
    if (has_text(hint)) {
        markdown(out, "\n%s\n", hint);
    }
    free(hint);
}

static void write_defect(FILE *out, const report *view, const defect *one) {
    char *headline = defect_headline(one);
    markdown(out, "\n### %s: %s%s%s\n", one->target, headline,
             one->verdict == VERDICT_FAIL ? "" : " (deviates)",
             one->known != NULL ? " (known)" : "");
    if (ftell(out) < DETAIL_BYTES) {
        text_buffer detail;
        detail_write_defect(text_open(&detail), view, one, (detail_style){.omit_replay = true});
        write_code_block(out, "text", text_close(&detail));
        free(detail.bytes);
    } else {
        char *rules = defect_rules_text(one);
        char *place = location_text(&one->lead.run->at);
        markdown(out, "\nIt breaks %s. %s\n", rules, place);
        free(place);
        free(rules);
    }
    if (has_text(one->lead.run->replay)) {
        write_code_block(out, "sh", one->lead.run->replay);
    }
    free(headline);
}

static void write_known_row(FILE *out, const defect *one) {
    char *cells[] = {xstrdup(one->target),   xstrdup(one->id),
                     defect_headline(one),   location_brief(&one->lead.run->at),
                     defect_rules_text(one), defect_reason_text(one)};
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        markdown(out, "| %s ", cells[i]);
        free(cells[i]);
    }
    fputs("|\n", out);
}

static bool is_told_in_full(const report *view, const defect *one, bool unfolded) {
    return unfolded || (one->known == NULL && (!one->is_remark || view->run.strict));
}

static void write_defects(FILE *out, const report *view, const defect_list *found, bool unfolded) {
    const defect *const end = found->items + found->count;
    const char *heading = "\n## Defects\n";
    for (const defect *each = found->items; each < end; each++) {
        if (is_told_in_full(view, each, unfolded)) {
            fputs(heading, out);
            heading = "";
            write_defect(out, view, each);
        }
    }
    heading = "\n## Known defects\n\n| Target | Defect | Summary | Where | Breaks | Reason |\n"
              "| --- | --- | --- | --- | --- | --- |\n";
    for (const defect *each = found->items; each < end; each++) {
        if (!is_told_in_full(view, each, unfolded) && !each->is_remark) {
            fputs(heading, out);
            heading = "";
            write_known_row(out, each);
        }
    }
}

static void write_notices(FILE *out, const report *view, const defect_list *found, bool unfolded) {
    const char *heading = "\n## Other results\n\n";
    notice_list notices = notices_of(view, found);
    for (const notice *each = notices.items; each < notices.items + notices.count; each++) {
        char *rules = names_brief(&each->rules);
        fputs(heading, out);
        heading = "";
        markdown(out, "- **%s** %s, %s in the %s lane: %s\n", notice_word(each),
                 each->first->target, rules, each->first->lane, each->text);
        free(rules);
    }
    notices_free(&notices);
    for (const defect *each = found->items; each < found->items + found->count; each++) {
        if (each->blocked_count > 0 && !is_told_in_full(view, each, unfolded)) {
            char *blocks = defect_blocks_text(each);
            fputs(heading, out);
            heading = "";
            markdown(out, "- **blocked** %s, by %s: %s\n", each->target, each->id, blocks);
            free(blocks);
        }
    }
}

static void write_markdown(FILE *out, const report *view, bool unfolded) {
    defect_list found = defects_of(view);
    write_summary(out, view, &found);
    if (view->results_count > 0) {
        write_defects(out, view, &found, unfolded);
        write_notices(out, view, &found, unfolded);
        write_targets(out, view);
        write_matrix(out, view);
    }
    defects_free(&found);
}

static void write_folded(FILE *out, const report *view) { write_markdown(out, view, false); }

static void write_unfolded(FILE *out, const report *view) { write_markdown(out, view, true); }

const report_format markdown_format = {
    .name = "Markdown",
    .option = "markdown",
    .summary = "Markdown, for a job summary",
    .write = write_folded,
    .write_unfolded = write_unfolded,
};
