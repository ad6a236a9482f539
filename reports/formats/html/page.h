/* The parts of the HTML report. The page is whole without its script, which adds only comfort. */
#ifndef REPORTS_FORMATS_HTML_PAGE_H
#define REPORTS_FORMATS_HTML_PAGE_H

#include "reports/text/text.h"
#include "reports/wording/view.h"

/* report.css and report.js, embedded by the build. */
extern const unsigned char html_style[];
extern const unsigned char html_script[];

/* Every %s is written as text, in elements and in quoted attributes alike. */
#define html(out, ...) write_escaped(out, escape_html, __VA_ARGS__)
escaper escape_html;

/* A result's element has the id "r" followed by this. */
static inline size_t result_index(const report *view, const result *one) {
    return (size_t)(one - view->results);
}

/* The verdict's name, or "stale": the class of a badge and the value of a filter. */
const char *html_status(const result *one);
/* The verdict as a symbol and a word, so that colour is never the only sign. */
void html_write_badge(FILE *out, const result *one);
/* The data attributes by which the script filters a result. */
void html_write_filter_keys(FILE *out, const result *one);
/* A term and its description, unless that is empty. */
void html_write_term(FILE *out, const char *term, const char *description);
void html_write_location(FILE *out, const location *at);

void html_write_matrix(FILE *out, const report *view);
void html_write_findings(FILE *out, const report *view);
void html_write_targets(FILE *out, const report *view);

#endif
