/* What the parts of the terminal's report share. */
#ifndef REPORTS_TERMINAL_SCREEN_H
#define REPORTS_TERMINAL_SCREEN_H

#include "reports/terminal/terminal.h"
#include "reports/text/text.h"
#include "reports/wording/notices.h"

/* A report made ready to print. It must not move while open. */
typedef struct screen {
    FILE *out;
    terminal_style style;
    report view;
    defect_list defects;
    notice_list notices;
    text_buffer text;
} screen;

void screen_open(screen *self, const report *run, terminal_style style);
/* Writes to `out` all that was printed. */
void screen_close(screen *self, FILE *out);

typedef struct status {
    const char *word;
    const char *colour;
} status;

enum { STATUS_WIDTH = 12 };

status status_of(verdict given, bool known);
status status_of_notice(const notice *one);
/* A width of 0 pads nothing. A space follows. */
void write_status(const screen *self, status shown, int width);
void write_in(const screen *self, const char *colour, const char *text);
/* " [tsan]", or nothing for the default lane. */
void write_lane(const screen *self, const char *lane);
/* Its target, rules and lane. */
void write_notice_name(const screen *self, const notice *one);

bool has_one_target(const report *view);
/* False for a defect that gets only a line of the summary. */
bool is_told_in_full(const screen *self, const defect *one);

void write_summary(const screen *self);

#endif
