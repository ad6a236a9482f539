/* The lists of files read that compilers and linkers write, in make's syntax. */
#ifndef HARNESS_RUNNER_TARGETS_DEPFILE_H
#define HARNESS_RUNNER_TARGETS_DEPFILE_H

#include "harness/runner/common/words.h"

/* Adds what the first rule depends on. */
void depfile_parse(const char *text, words *files);
/* The same for linkers, which put each file on a line of its own and may escape nothing. */
void depfile_parse_lines(const char *text, words *files);

#endif
