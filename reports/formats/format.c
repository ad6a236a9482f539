#include "reports/formats/format.h"

#include "reports/text/atomic_file.h"
#include "reports/text/text.h"
#include "reports/wording/view.h"

#include <stdlib.h>
#include <string.h>

#define FORMATS(EACH)     \
    EACH(json_format)     \
    EACH(junit_format)    \
    EACH(sarif_format)    \
    EACH(tap_format)      \
    EACH(html_format)     \
    EACH(markdown_format) \
    EACH(trace_format)

#define DECLARE(format) extern const report_format format;
#define ADDRESS_OF(format) &(format),

FORMATS(DECLARE)
const report_format *const report_formats[] = {FORMATS(ADDRESS_OF)};
const size_t report_formats_count = COUNT_OF(report_formats);

const report_format *report_format_find(const char *option) {
    for (size_t i = 0; i < report_formats_count; i++) {
        if (same_text(report_formats[i]->option, option)) {
            return report_formats[i];
        }
    }
    return NULL;
}

static char *text_in_format(const report *source, const report_format *format, bool unfolded) {
    text_buffer whole;
    FILE *out = text_open(&whole);
    if (format->verbatim) {
        format->write(out, source);
    } else {
        report view = view_of(source);
        (unfolded && format->write_unfolded != NULL ? format->write_unfolded
                                                    : format->write)(out, &view);
        report_free(&view);
    }
    return text_close(&whole);
}

bool report_save(const report *source, const report_format *format, bool unfolded, const char *path,
                 char **error) {
    char *text = text_in_format(source, format, unfolded);
    text_replace(&text, text_for_log(text, format->spelt));
    const bool saved = atomic_write(path, text, strlen(text), error);
    free(text);
    return saved;
}
