#include "reports/formats/format.h"

#include "reports/text/atomic_file.h"
#include "reports/text/text.h"
#include "reports/wording/view.h"

#include <stdlib.h>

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

void report_write(FILE *out, const report *source, const report_format *format) {
    if (format->verbatim) {
        format->write(out, source);
        return;
    }
    report view = view_of(source);
    format->write(out, &view);
    report_free(&view);
}

bool report_save(const report *source, const report_format *format, const char *path,
                 char **error) {
    text_buffer whole;
    report_write(text_open(&whole), source, format);
    char *bytes = text_close(&whole);
    const bool saved = atomic_write(path, bytes, whole.size, error);
    free(bytes);
    return saved;
}
