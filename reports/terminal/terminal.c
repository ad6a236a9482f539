#include "reports/terminal/screen.h"
#include "reports/text/colour.h"
#include "reports/wording/defect_wording.h"
#include "reports/wording/detail.h"

#include <stdlib.h>

static void write_defect(const screen *self, const defect *one, detail_style style) {
    char *headline = defect_headline(one);
    fputs("\n--- ", self->out);
    write_status(self, status_of(one->verdict, one->known != NULL), 0);
    fprintf(self->out, "%s: ", one->target);
    write_in(self, COLOUR_BOLD, headline);
    fputc('\n', self->out);
    detail_write_defect(self->out, &self->view, one, style);
    free(headline);
}

static void write_notices(const screen *self, detail_style style) {
    for (size_t i = 0; i < self->notices.count; i++) {
        const notice *each = &self->notices.items[i];
        const bool is_stale = each->kind == NOTICE_STALE;
        if (notice_gates(each) || (each->kind == NOTICE_INCONCLUSIVE && self->style.verbose)) {
            fputs("\n--- ", self->out);
            write_status(self, status_of_notice(each), 0);
            write_notice_name(self, each);
            fputc('\n', self->out);
            detail_write_entry(self->out, "Happened", is_stale ? "" : each->text, style);
            detail_write_entry(self->out, "Baseline", is_stale ? each->text : each->first->known,
                               style);
            detail_write_entry(self->out, "Replay", is_stale ? "" : each->first->replay, style);
        }
    }
}

void terminal_write_outcome(FILE *out, const report *run, terminal_style style) {
    const detail_style detail = {.colour = style.colour, .with_cause = style.verbose};
    screen self;
    screen_open(&self, run, style);
    for (size_t i = 0; i < self.defects.count; i++) {
        if (is_told_in_full(&self, &self.defects.items[i])) {
            write_defect(&self, &self.defects.items[i], detail);
        }
    }
    write_notices(&self, detail);
    write_summary(&self);
    screen_close(&self, out);
}

void terminal_write_replay(FILE *out, const report *run, terminal_style style) {
    const detail_style detail = {
        .colour = style.colour, .whole_timeline = true, .with_cause = style.verbose};
    screen self;
    screen_open(&self, run, style);
    for (size_t i = 0; i < self.defects.count; i++) {
        write_defect(&self, &self.defects.items[i], detail);
    }
    write_notices(&self, detail);
    screen_close(&self, out);
}
