/* The end of the output: what was folded, the counts, and last what fails the run. */
#include "base/path.h"
#include "reports/gate/gate.h"
#include "reports/terminal/screen.h"
#include "reports/text/colour.h"
#include "reports/wording/cases.h"
#include "reports/wording/defect_wording.h"
#include "reports/wording/detail.h"

#include <stdlib.h>

#define UNDER_STATUS "             "

static void write_entry(const screen *self, status label, char *text) {
    if (has_text(text)) {
        write_status(self, label, STATUS_WIDTH);
        write_lines(self->out, "", UNDER_STATUS, wrapped(text));
    }
    free(text);
}

static void write_passes(const screen *self) {
    const result_span all = all_results(&self->view);
    name_list lanes = lanes_of(all);
    for (size_t i = 0; i < lanes.count; i++) {
        name_list rules = {0};
        for (const result *each = all.items; each < all.items + all.count; each++) {
            if (each->verdict == VERDICT_PASS && same_text(each->lane, lanes.items[i])) {
                name_list_add(&rules, each->rule);
            }
        }
        char *text = names_text(&rules);
        if (rules.count > 0 && (lanes.count > 1 || !same_text(lanes.items[i], "sim"))) {
            text_replace(&text, xasprintf("[%s] %s", lanes.items[i], text));
        }
        write_entry(self, status_of(VERDICT_PASS, false), text);
        name_list_free(&rules);
    }
    name_list_free(&lanes);
}

static bool is_plain_skip(const screen *self, size_t index) {
    return self->view.results[index].verdict == VERDICT_SKIP &&
           self->defects.blockers[index] == NULL;
}

/* One or two skips take no more room with their reasons than without. */
static void write_skips(const screen *self) {
    enum { MOST_EXPLAINED = 2 };
    const result *first = self->view.results;
    size_t count = 0;
    size_t like_first = 0;
    for (size_t i = 0; i < self->view.results_count; i++) {
        count += is_plain_skip(self, i);
        like_first += is_plain_skip(self, i) && same_text(first[i].message, first->message);
    }
    if (count > MOST_EXPLAINED && like_first == self->view.results_count) {
        write_entry(self, status_of(VERDICT_SKIP, false),
                    xasprintf("all %s: %s", counted(count, "rule").text, first->message));
        return;
    }
    for (size_t i = 0; i < self->view.results_count && count <= MOST_EXPLAINED; i++) {
        const result *each = &self->view.results[i];
        if (is_plain_skip(self, i)) {
            write_status(self, status_of(VERDICT_SKIP, false), STATUS_WIDTH);
            fprintf(self->out, "%s %s", each->target, each->rule);
            write_lane(self, each->lane);
            fprintf(self->out, ": %.*s\n", first_line(each->message), each->message);
        }
    }
    if (count > MOST_EXPLAINED) {
        write_entry(self, status_of(VERDICT_SKIP, false),
                    xasprintf("%s; --verbose says what each needs", counted(count, "rule").text));
    }
}

static void write_limits(const screen *self) {
    name_list declaring = {0};
    for (size_t i = 0; i < self->view.targets_count; i++) {
        const target_info *target = &self->view.targets[i];
        if (target->limits.count > 0 && (self->style.verbose || self->view.targets_count == 1)) {
            char *limits = names_text(&target->limits);
            write_entry(self, (status){"Limits", COLOUR_BOLD},
                        xasprintf("%s declares %s", target->name, limits));
            free(limits);
        } else if (target->limits.count > 0) {
            name_list_add(&declaring, target->name);
        }
    }
    char *names = names_text(&declaring);
    if (declaring.count > 0) {
        write_entry(self, (status){"Limits", COLOUR_BOLD},
                    xasprintf("are declared by %s; --verbose lists them", names));
    }
    free(names);
    name_list_free(&declaring);
}

static void write_remarks(const screen *self) {
    name_list targets = {0};
    const defect *last = NULL;
    for (size_t i = 0; i < self->defects.count; i++) {
        const defect *each = &self->defects.items[i];
        if (each->is_remark && each->known == NULL && !is_told_in_full(self, each)) {
            name_list_add_once(&targets, each->target);
            last = each;
        }
    }
    if (last != NULL) {
        const char *happened = last->lead.run->happened;
        write_status(self, (status){"Advice", COLOUR_BOLD}, STATUS_WIDTH);
        if (targets.count > 1) {
            fprintf(self->out, "%s deviate from %s\n", counted(targets.count, "target").text,
                    last->lead.under->rule);
        } else {
            fprintf(self->out, "%s %s: %.*s\n", last->target, last->lead.under->rule,
                    first_line(happened), happened);
        }
    }
    name_list_free(&targets);
}

/* Takes the text. */
static void write_defect_line(const screen *self, const defect *one, char *text,
                              const char *reason) {
    const location *at = &one->lead.run->at;
    write_status(self, status_of(one->verdict, one->known != NULL), STATUS_WIDTH);
    fprintf(self->out, "%s %s: %s", one->target,
            has_text(one->id) ? one->id : one->lead.under->rule, text);
    if (has_text(at->file) && at->line > 0) {
        text_replace(&text, xasprintf("  [%s:%u]", base_name(at->file), at->line));
        write_in(self, COLOUR_FAINT, text);
    }
    fprintf(self->out, "%s%s\n", has_text(reason) ? "  # " : "", reason);
    free(text);
}

/* An entry for a whole rule lends its reason to all defects under it, whether it fits or not. */
static bool shares_its_reason(const defect_list *found, const defect *one) {
    for (const defect *other = found->items; other < found->items + found->count; other++) {
        if (other != one && same_text(other->known, one->known) &&
            same_text(other->target, one->target)) {
            return true;
        }
    }
    return false;
}

/* In a long list a line has room for the reason or the summary, but not for both. */
static void write_folded_defect(const screen *self, const defect *one) {
    enum { SHORT_LIST = 10 };
    char *reason = defect_reason_text(one);
    if (self->defects.count <= SHORT_LIST) {
        write_defect_line(self, one, defect_headline(one), reason);
    } else if (has_text(reason) && !shares_its_reason(&self->defects, one)) {
        write_defect_line(self, one, xstrdup(reason), "");
    } else {
        write_defect_line(self, one, defect_headline(one), "");
    }
    free(reason);
}

static void write_notice_line(const screen *self, const notice *one, bool with_text) {
    write_status(self, status_of_notice(one), STATUS_WIDTH);
    write_notice_name(self, one);
    if (with_text) {
        fprintf(self->out, ": %s%.*s", one->kind == NOTICE_INCONCLUSIVE ? "inconclusive: " : "",
                first_line(one->text), one->text);
    }
    fputc('\n', self->out);
}

static void write_folded(const screen *self) {
    if (has_one_target(&self->view)) {
        write_passes(self);
    }
    for (size_t i = 0; i < self->notices.count; i++) {
        const notice *each = &self->notices.items[i];
        if (each->kind == NOTICE_INCONCLUSIVE && !notice_gates(each)) {
            write_notice_line(self, each, true);
        }
    }
    for (size_t i = 0; i < self->defects.count; i++) {
        const defect *each = &self->defects.items[i];
        if (!each->is_remark && !is_told_in_full(self, each)) {
            write_folded_defect(self, each);
        }
    }
    write_remarks(self);
    write_skips(self);
}

static void write_counts(const screen *self) {
    const report *view = &self->view;
    const tally counts = tally_of(all_results(view));
    /* A failure counts the runs up to it, but its search went on. */
    const bool is_exact = counts.verdicts[VERDICT_FAIL] == 0;
    const bool clear = gate_exit_status(view) == GATE_CLEAR;
    write_status(self, (status){"Summary", clear ? COLOUR_GREEN : COLOUR_RED}, STATUS_WIDTH);
    fprintf(self->out, "[%7.2fs] %s in %s%s with %s injected", view->run.seconds,
            defects_phrase(view, &self->defects).text, is_exact ? "" : "at least ",
            counted(counts.schedules, "run").text, counted(counts.faults_fired, "fault").text);
    if (view->run.shards > 0) {
        fprintf(self->out, "; shard %u/%u", view->run.shard, view->run.shards);
    }
    fprintf(self->out, "\n" UNDER_STATUS "rules: %s\n", tally_phrase(&counts).text);
    const phrase cases = cases_phrase(view);
    if (has_text(cases.text)) {
        fprintf(self->out, UNDER_STATUS "cases: %s\n", cases.text);
    }
    if (!view->run.complete) {
        write_entry(self, (status){"INCOMPLETE", COLOUR_RED}, xstrdup(INCOMPLETE_NOTE));
    }
}

/* A defect that is told in full says itself what it blocks. */
static void write_blocked(const screen *self, const defect *one) {
    bool gates = false;
    for (size_t i = 0; i < one->blocked_count; i++) {
        gates = gates || gate_result_status(one->blocked[i], false) != GATE_CLEAR;
    }
    if (gates && !is_told_in_full(self, one)) {
        char *blocks = defect_blocks_text(one);
        write_entry(self, status_of(VERDICT_INCONCLUSIVE, false),
                    xasprintf("%s %s: %s", one->target, one->id, blocks));
        free(blocks);
    }
}

static void write_what_gates(const screen *self) {
    for (size_t i = 0; i < self->defects.count; i++) {
        if (gate_refuses(&self->defects.items[i], self->view.run.strict)) {
            write_defect_line(self, &self->defects.items[i],
                              defect_headline(&self->defects.items[i]), "");
        }
        write_blocked(self, &self->defects.items[i]);
    }
    for (size_t i = 0; i < self->notices.count; i++) {
        if (notice_gates(&self->notices.items[i])) {
            write_notice_line(self, &self->notices.items[i], false);
        }
    }
}

void write_summary(const screen *self) {
    fputs("\n------------\n", self->out);
    if (!self->style.quiet && !self->style.verbose) {
        write_folded(self);
    }
    if (!self->style.quiet) {
        write_entry(self, (status){"Hint", COLOUR_BOLD}, best_unlock_text(&self->view));
    }
    for (size_t i = 0; i < self->notices.count; i++) {
        if (self->notices.items[i].kind == NOTICE_NOTE) {
            write_notice_line(self, &self->notices.items[i], true);
        }
    }
    write_limits(self);
    write_counts(self);
    write_what_gates(self);
}
