#include "reports/formats/html/page.h"
#include "reports/wording/wording.h"

#include <stdlib.h>
#include <string.h>

void escape_html(FILE *out, const char *text) {
    static const char special[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    for (; *text != '\0'; text++) {
        const char *found = strchr(special, *text);
        if (found != NULL) {
            fputs(entities[found - special], out);
        } else {
            fputc(*text, out);
        }
    }
}

const char *html_status(const result *one) {
    return one->stale != NULL ? "stale" : verdict_name(one->verdict);
}

void html_write_badge(FILE *out, const char *status, bool known) {
    html(out, "<span class=\"badge %s%s\">%s%s</span>", status, known ? " known" : "",
         known ? "known " : "", status);
}

void html_write_result_badge(FILE *out, const result *one) {
    html_write_badge(out, html_status(one), one->known != NULL && one->stale == NULL);
}

void html_write_filter_keys(FILE *out, const result *one, const char *status) {
    html(out, " data-status=\"%s\" data-target=\"%s\" data-rule=\"%s\" data-lane=\"%s\"", status,
         one->target, one->rule, one->lane);
}

void html_write_term(FILE *out, const char *term, const char *description) {
    if (has_text(description)) {
        html(out, "<dt>%s</dt><dd class=\"prose\">%s</dd>\n", term, description);
    }
}

void html_write_location(FILE *out, const location *at) {
    char *brief = location_brief(at);
    if (has_text(brief)) {
        html(out, "<code class=\"at\" title=\"%s\">%s</code>", at->file, brief);
    }
    free(brief);
}
