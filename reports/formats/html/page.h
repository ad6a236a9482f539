/* The parts of the HTML report. The page is whole without its script, which adds only comfort. */
#ifndef REPORTS_FORMATS_HTML_PAGE_H
#define REPORTS_FORMATS_HTML_PAGE_H

#include "reports/model/defects.h"
#include "reports/text/text.h"
#include "reports/wording/view.h"

/* report.css and report.js, embedded by the build. */
extern const unsigned char html_style[];
extern const unsigned char html_script[];

/* Every %s is written as text, in elements and in quoted attributes alike. */
#define html(out, ...) write_escaped(out, escape_html, __VA_ARGS__)
escaper escape_html;

typedef struct page {
    const report *view;
    defect_list defects;
    const defect **leads_to; /* for each result: its first defect on the page, or NULL */
    bool names_lanes;
} page;

/* A result's row has the id "r" followed by this, and a defect has "d" and its place in the list.
 */
static inline size_t result_index(const report *view, const result *one) {
    return (size_t)(one - view->results);
}

/* The verdict's name, or "stale": the class of a badge and the value of a filter. */
const char *html_status(const result *one);
/* The verdict as a symbol and a word, so that colour is never the only sign. */
void html_write_badge(FILE *out, const char *status, bool known);
void html_write_result_badge(FILE *out, const result *one);
/* The data attributes by which the script filters a result. */
void html_write_filter_keys(FILE *out, const result *one, const char *status);
/* A term and its description, unless that is empty. */
void html_write_term(FILE *out, const char *term, const char *description);
void html_write_location(FILE *out, const location *at);

void html_write_course(FILE *out, const witness *run);

/* False for a remark that does not fail the run; the matrix says enough of that. */
bool html_shows_defect(const page *self, const defect *one);

void html_write_filters(FILE *out, const report *view);
void html_write_defects(FILE *out, const page *self);
void html_write_matrix(FILE *out, const page *self);
void html_write_targets(FILE *out, const page *self);

#endif
