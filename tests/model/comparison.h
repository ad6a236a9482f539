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

typedef enum setting { UNDER_EXEC, INSIDE_A_TARGET } setting;

/* Ends with an entry that has no name. */
const listed_check *all_checks(void);
/* Whether the glob in LASTCALL_TEST_CHECKS, if there is one, takes this name. */
bool is_chosen(const char *name);

outcome run_natively(const char *name);
outcome run_modelled(const char *name, const char *observation, setting where);

/* Prints each disagreement, with a command that shows it, and returns how many there were. */
size_t count_disagreements(const listed_check *entry);
/* Compares the chosen checks that cover exported calls, or the others. */
void check_agreement(bool with_symbols);

#endif
