#include "reports/terminal/screen.h"

#include "reports/gate/gate.h"
#include "reports/text/ci_log.h"
#include "reports/text/colour.h"
#include "reports/wording/wording.h"

#include <stdlib.h>

void screen_open(screen *self, const report *run, terminal_style style) {
    *self = (screen){.style = style, .view = view_of(run)};
    self->defects = defects_of(&self->view);
    self->notices = notices_of(&self->view, &self->defects);
    self->out = text_open(&self->text);
}

void screen_close(screen *self, FILE *out) {
    char *printed = text_close(&self->text);
    write_for_log(out, printed, SPELT_AS_TEXT);
    free(printed);
    notices_free(&self->notices);
    defects_free(&self->defects);
    report_free(&self->view);
}

status status_of(verdict given, bool known) {
    static const status statuses[VERDICT_COUNT] = {
        [VERDICT_SKIP] = {"SKIP", COLOUR_FAINT},
        [VERDICT_PASS] = {"PASS", COLOUR_GREEN},
        [VERDICT_INCONCLUSIVE] = {"INCONCLUSIVE", COLOUR_MAGENTA},
        [VERDICT_DEVIATES] = {"DEVIATES", COLOUR_YELLOW},
        [VERDICT_FAIL] = {"FAIL", COLOUR_RED},
    };
    return known ? (status){"KNOWN", COLOUR_YELLOW} : statuses[given];
}

status status_of_notice(const notice *one) {
    if (one->kind == NOTICE_STALE) {
        return (status){"STALE", COLOUR_RED};
    }
    return one->kind == NOTICE_NOTE ? (status){"Note", COLOUR_YELLOW}
                                    : status_of(VERDICT_INCONCLUSIVE, one->first->known != NULL);
}

void write_status(const screen *self, status shown, int width) {
    fprintf(self->out, "%s%*s%s ", colour_if(self->style.colour, shown.colour), width, shown.word,
            colour_if(self->style.colour, COLOUR_PLAIN));
}

void write_in(const screen *self, const char *colour, const char *text) {
    fprintf(self->out, "%s%s%s", colour_if(self->style.colour, colour), text,
            colour_if(self->style.colour, COLOUR_PLAIN));
}

void write_lane(const screen *self, const char *lane) {
    if (has_text(lane) && !same_text(lane, "sim")) {
        fprintf(self->out, " [%s]", lane);
    }
}

void write_notice_name(const screen *self, const notice *one) {
    char *rules = self->style.verbose ? names_text(&one->rules) : names_brief(&one->rules);
    fprintf(self->out, "%s ", one->first->target);
    write_in(self, COLOUR_BOLD, rules);
    write_lane(self, one->first->lane);
    free(rules);
}

bool has_one_target(const report *view) {
    return view->results_count > 0 && view_target_span(view, 0).count == view->results_count;
}

bool is_told_in_full(const screen *self, const defect *one) {
    if (self->style.verbose || gate_refuses(one, self->view.run.strict)) {
        return true;
    }
    return one->known == NULL && !one->is_remark && !self->style.quiet &&
           has_one_target(&self->view);
}
