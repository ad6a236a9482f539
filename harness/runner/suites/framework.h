/* What lastcall knows of a test framework. In all calls `arguments` begins with the program. */
#ifndef HARNESS_RUNNER_SUITES_FRAMEWORK_H
#define HARNESS_RUNNER_SUITES_FRAMEWORK_H

#include "harness/runner/common/words.h"

/* What a run that ended well says of its test. */
typedef enum test_course { TEST_RAN, TEST_SKIPPED_ITSELF, TEST_NOT_FOUND } test_course;

typedef struct framework {
    const char *option; /* as --cases names it */
    const char *title;

    /* A program is of the framework if it imports a symbol like each of these globs, */
    const char *imports[2];
    /* or holds all these strings. Each ends with |, so that lastcall itself holds none of them. */
    const char *strings;
    /* May be NULL. Those count only if the program is stripped, or a symbol has this in its name.
     */
    const char *test_symbol;

    /* A glob of the arguments with which the program runs no test, such as --help. */
    const char *queries;
    /* May be NULL. Says why the cases cannot be run apart, or returns NULL. */
    const char *(*obstacle)(void);

    words (*listing)(const words *arguments);
    bool listing_exits_with_count;
    /* False if this is not what the framework prints. It may change the text. */
    bool (*read_listing)(char *output, words *names);
    words (*selecting)(const words *arguments, const words *names, size_t index);
    /* May be NULL. Whether the framework lists the case and yet does not run it. */
    bool (*is_disabled)(const words *arguments, const char *name);

    test_course (*course_in)(const char *output);
    /* May be NULL. A regular expression for the report of a failed check: its file and line. */
    const char *failed_check;
} framework;

extern const framework gtest_framework, catch3_framework, catch2_framework, doctest_framework,
    glib_framework;

/* ---- For those files. Globs are ksh's, and regular expressions POSIX's extended ones. ---- */

bool is_like(const char *glob, const char *text);
bool has_argument(const words *arguments, const char *glob);
bool has_line(const char *text, const char *expression);
/*
 * A copy without the arguments that match `alone`, nor those that match `with_value` and the word
 * after each. Either may be NULL.
 */
words arguments_without(const words *arguments, const char *alone, const char *with_value);
/* Adds an option after all others, which is before a `--` if there is one. Takes the text. */
void take_option(words *arguments, char *option);

#endif
