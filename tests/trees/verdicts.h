#ifndef TESTS_TREES_VERDICTS_H
#define TESTS_TREES_VERDICTS_H

#include "tests/support/lastcall.h"

#define PROGRAMS BUILD_DIR "/tests/trees/"
#define FAMILY (PROGRAMS "family")

#define CRASH "process.no-crash"
#define HANG "process.no-hang"
#define LATE_USE "process.no-use-after-free"

outcome search_command(const char *schedules, const char *const *command);
/* The rule fails with these words, and its replay does so twice alike. Returns the witness. */
const json_t *check_found(const char *rule, const char *words, const char *const *command);
outcome check_passes(const char *schedules, const char *const *command);
/* For a program that takes the name of a mistake, and a second argument that mends it. */
const json_t *check_twins(const char *program, const char *way, const char *rule,
                          const char *words);
const char *function_of(const json_t *witness);

#endif
