/*
 * CI services obey commands in a job's output: `##[`, `##vso[` and `##teamcity[` anywhere, and
 * `::` at the start of a line. Text from a target must not pass for one.
 */
#ifndef REPORTS_TEXT_CI_LOG_H
#define REPORTS_TEXT_CI_LOG_H

#include "base/memory.h"

#include <stdbool.h>
#include <stdio.h>

/* How a format writes a character by its number. Only plain text cannot be read back. */
typedef enum spelling { SPELT_AS_TEXT, SPELT_AS_JSON, SPELT_AS_MARKUP } spelling;

/* True if the character at `at`, within `text`, makes a command of what stands around it. */
bool opens_ci_command(const char *text, const char *at);

/* Spells out those characters. Give it finished output, as joining or wrapping can make more. */
char *text_for_log(const char *text, spelling form) NEVER_NULL;
void write_for_log(FILE *out, const char *text, spelling form);

#endif
