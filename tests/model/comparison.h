/* Runs checks natively and under the scheduler, and compares the outcomes. */
#ifndef TESTS_MODEL_COMPARISON_H
#define TESTS_MODEL_COMPARISON_H

#include "tests/support/lastcall.h"

#define CHECKS_PROGRAM BUILD_DIR "/tests/model/model-checks"

typedef struct listed_check {
    const char *name;
    const char *symbols;
    bool needs_program;
    int fatal_signal;
} listed_check;

typedef struct expectation {
    const char *name;
    const char *observation;
} expectation;

typedef enum setting { UNDER_EXEC, INSIDE_A_TARGET, SETTINGS } setting;

/* Ends with an entry that has no name. */
const listed_check *all_checks(void);

outcome run_natively(const char *name);
outcome run_modelled(expectation expected, setting where);

/* Prints each disagreement, with a command that shows it, and returns how many there were. */
size_t count_disagreements(const expectation *list, size_t count, setting where);
/* Compares the checks that cover exported calls, or the others. LASTCALL_TEST_CHECKS, a glob, picks
 * some. */
void check_agreement(const listed_check *checks, bool with_symbols);

#endif
