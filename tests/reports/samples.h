/* Reports for the tests to write, merge and gate. They live until the tests end. */
#ifndef TESTS_REPORTS_SAMPLES_H
#define TESTS_REPORTS_SAMPLES_H

#include "base/random.h"
#include "reports/gate/gate.h"
#include "reports/model/report.h"
#include "tests/support/lastcall.h"

/* The files in data/ hold the formats as first released. Never change them: add new ones. */
#define DATA(name) (SOURCE_DIR "/tests/reports/data/" name)

/* Markup of every format, terminal escapes, controls and invalid UTF-8. */
extern const char hostile_text[];
/* The start of it, which every format must show as it is. */
#define HOSTILE_MARKUP "</script><img src=x onerror=alert(1)>]]>&amp;\"'|`x`*y*[z](u)"

report read_sample(const char *path);
/* Every verdict and every field of the first release. */
report full_sample(void);
/* Defects with ids: one under a fault, one without, one that blocks and one that is known. */
report defects_sample(void);
/* A sample with hostile_text added to every string. */
report made_hostile(report plain);
static inline report hostile_sample(void) { return made_hostile(full_sample()); }
/*
 * Builds a complete run from lines of `TARGET RULE LANE VERDICT`. In `fail:aB` each letter is a
 * witness whose id is that letter repeated, and a capital one needs a fault. In `inconclusive:a`
 * it is the defect that blocks.
 */
report report_of(const char *lines);

#define ID_A "aaaaaaaaaaaa"
#define ID_B "bbbbbbbbbbbb"
#define ID_C "cccccccccccc"

/* Saves the report in a format and returns the file's path. */
const char *saved_as(const report *source, const char *option);
const char *written_as(const report *source, const char *option);

/* Fails the test unless `first` is in the text and `second` comes only after it. */
void check_order(const char *text, const char *first, const char *second);
/* Fails the test if a CI service would obey some of the text. */
void check_no_ci_command(const char *text);
size_t occurrences(const char *text, const char *part);
/* Fails the test unless the text is UTF-8 with no control but newline and tab. */
void check_printable(const char *text);
/* Damages a few bytes, and returns the new size, which is no greater. */
size_t mutate(rng *generator, char *bytes, size_t size);

baseline baseline_of(const char *text);
/* Marks the run's results by these entries. */
gate_status status_with(report run, const char *entries);
const char *saved_text(const baseline *known);
/* What --write-baseline makes of a file with these entries. */
const char *rewritten(const char *entries, report run);

#endif
