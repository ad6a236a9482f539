/* The report formats. A new one is a file in formats/ and a line in format.c. */
#ifndef REPORTS_FORMATS_FORMAT_H
#define REPORTS_FORMATS_FORMAT_H

#include "reports/model/model.h"
#include "reports/text/ci_log.h"

#include <stdio.h>

typedef struct report_format {
    const char *name;    /* "JUnit XML" */
    const char *option;  /* "junit", for --junit FILE */
    const char *summary; /* for --help */
    /* Gets a view (view.h), in which all text is safe to show, unless `verbatim` is set. */
    void (*write)(FILE *out, const report *view);
    /* For --verbose, in a format that otherwise folds some of what it could say. */
    void (*write_unfolded)(FILE *out, const report *view);
    bool verbatim;
    spelling spelt; /* how it writes what would be a command in a CI log */
} report_format;

extern const report_format *const report_formats[];
extern const size_t report_formats_count;

/* Returns NULL if no format has that option. */
const report_format *report_format_find(const char *option);

/* Writes as atomic_write() does. On failure `*error` is a message that the caller frees. */
bool report_save(const report *source, const report_format *format, bool unfolded, const char *path,
                 char **error);

#endif
