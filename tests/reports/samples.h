/* Reports for the tests to write, merge and gate. They live until the tests end. */
#ifndef TESTS_REPORTS_SAMPLES_H
#define TESTS_REPORTS_SAMPLES_H

#include "base/random.h"
#include "reports/model/report.h"
#include "tests/support/lastcall.h"

/* The files in data/ hold the formats as first released. Never change them: add new ones. */
#define DATA(name) (SOURCE_DIR "/tests/reports/data/" name)

/* Markup of every format, terminal escapes, controls and invalid UTF-8. */
extern const char hostile_text[];
/* The start of it, which every format must show as it is. */
#define HOSTILE_MARKUP "</script><img src=x onerror=alert(1)>]]>&amp;\"'|`x`*y*[z](u)"

report read_sample(const char *path);
/* Every verdict and every field. */
report full_sample(void);
/* The full sample with hostile_text added to every string. */
report hostile_sample(void);
/* Builds a complete run from lines of `TARGET RULE LANE VERDICT`. */
report report_of(const char *lines);

/* Saves the report in a format and returns the file's path. */
const char *saved_as(const report *source, const char *option);
const char *written_as(const report *source, const char *option);

size_t occurrences(const char *text, const char *part);
/* Fails the test unless the text is UTF-8 with no control but newline and tab. */
void check_printable(const char *text);
/* Damages a few bytes, and returns the new size, which is no greater. */
size_t mutate(rng *generator, char *bytes, size_t size);

#endif
