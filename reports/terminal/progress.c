#include "reports/gate/gate.h"
#include "reports/terminal/screen.h"
#include "reports/text/colour.h"
#include "reports/wording/cases.h"

#include <stdlib.h>

static void write_result(const screen *self, const result *one) {
    write_status(self, status_of(one->verdict, one->known != NULL), STATUS_WIDTH);
    fprintf(self->out, one->verdict == VERDICT_SKIP ? "[        ] " : "[%7.2fs] ", one->seconds);
    fprintf(self->out, "%s ", one->target);
    write_in(self, COLOUR_BOLD, one->rule);
    write_lane(self, one->lane);
    if (one->verdict == VERDICT_PASS) {
        phrase effort = {""};
        phrase_add(&effort, " (%s)", effort_phrase(one).text);
        write_in(self, COLOUR_FAINT, effort.text);
    }
    if (has_text(one->message)) {
        fprintf(self->out, ": %.*s", first_line(one->message), one->message);
    }
    fputc('\n', self->out);
}

/* What does not gate is told in the counts, so it does not colour the whole target. */
static status status_of_all(result_span span, const tally *counts, bool strict) {
    const result *worst = NULL;
    for (const result *each = span.items; each < span.items + span.count; each++) {
        if (each->known == NULL && gate_result_status(each, strict) != GATE_CLEAR &&
            (worst == NULL || each->verdict > worst->verdict)) {
            worst = each;
        }
    }
    if (worst != NULL && worst->verdict > VERDICT_PASS) {
        return status_of(worst->verdict, false);
    }
    return status_of(counts->verdicts[VERDICT_SKIP] < span.count ? VERDICT_PASS : VERDICT_SKIP,
                     counts->known[VERDICT_FAIL] + counts->known[VERDICT_INCONCLUSIVE] > 0);
}

static void write_placement(const screen *self, result_span of_target, const char *lane) {
    result *items = xcalloc(of_target.count, sizeof *items);
    result_span span = {items, 0};
    for (size_t i = 0; i < of_target.count; i++) {
        if (same_text(of_target.items[i].lane, lane)) {
            items[span.count++] = of_target.items[i];
        }
    }
    const tally counts = tally_of(span);
    write_status(self, status_of_all(span, &counts, self->view.run.strict), STATUS_WIDTH);
    fprintf(self->out, "[%7.2fs] ", counts.seconds);
    write_in(self, COLOUR_BOLD, of_target.items->target);
    write_lane(self, lane);
    const result *outcome = case_outcome(span);
    if (has_text(outcome->test_case) && outcome->verdict == VERDICT_SKIP) {
        fprintf(self->out, ": %.*s\n", first_line(outcome->message), outcome->message);
    } else {
        fprintf(self->out, ": %s%s%s\n", tally_phrase(&counts).text,
                outcome->threadless ? "; " : "", threadless_phrase(outcome).text);
    }
    free(items);
}

static void write_target(const screen *self, result_span span) {
    name_list lanes = lanes_of(span);
    for (size_t i = 0; i < lanes.count; i++) {
        write_placement(self, span, lanes.items[i]);
    }
    name_list_free(&lanes);
}

void terminal_write_progress(FILE *out, const report *part, terminal_style style) {
    screen self;
    screen_open(&self, part, style);
    result_span span;
    for (size_t first = 0; first < self.view.results_count; first += span.count) {
        span = view_target_span(&self.view, first);
        for (size_t i = 0; style.verbose && i < span.count; i++) {
            write_result(&self, &span.items[i]);
        }
        if (!style.verbose) {
            write_target(&self, span);
        }
    }
    screen_close(&self, out);
}
