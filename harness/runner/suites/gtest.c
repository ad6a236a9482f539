/* GoogleTest. Of several filters the last one counts, also over GTEST_FILTER. */
#include "harness/runner/suites/framework.h"

#include <stdlib.h>
#include <string.h>

static const char *obstacle(void) {
    return getenv("GTEST_TOTAL_SHARDS") != NULL
               ? "GTEST_TOTAL_SHARDS deals its cases out by their number. Use --shard instead"
               : NULL;
}

static words listing(const words *arguments) {
    words command = arguments_without(arguments, "--gtest_output=*", NULL);
    take_option(&command, xstrdup("--gtest_list_tests"));
    return command;
}

/* "Suite." and under it "  Case". Either may end with a comment on its parameter. */
static bool read_listing(char *output, words *names) {
    if (strstr(output, "[==========]") != NULL) {
        return false; /* its main does not pass the arguments on */
    }
    const char *suite = NULL;
    for (char *rest = output; rest != NULL;) {
        char *line = strsep(&rest, "\n");
        char *comment = strstr(line, "  # ");
        if (comment != NULL) {
            *comment = '\0';
        }
        if (suite != NULL && is_like("  [! -]*", line)) {
            words_take(names, xasprintf("%s%s", suite, line + 2));
        } else {
            suite = is_like("[! ]*.", line) ? line : NULL;
        }
    }
    return true;
}

static words selecting(const words *arguments, const words *names, size_t index) {
    char *pattern = xstrdup(names->items[index]);
    /* A filter has no escapes, so what is special in it can only be matched by a wildcard. */
    for (char *at = strpbrk(pattern, ":-*"); at != NULL; at = strpbrk(at, ":-*")) {
        *at = '?';
    }
    words command = arguments_without(arguments, "--gtest_filter=*", NULL);
    take_option(&command, xasprintf("--gtest_filter=%s", pattern));
    free(pattern);
    return command;
}

static bool is_disabled(const words *arguments, const char *name) {
    const char *variable = getenv("GTEST_ALSO_RUN_DISABLED_TESTS");
    const bool runs_all = has_argument(arguments, "--gtest_also_run_disabled_tests?(=[!0fF]*)") ||
                          (variable != NULL && strcmp(variable, "0") != 0);
    return !runs_all && is_like("?(*[./])DISABLED_*", name);
}

static test_course course_in(const char *output) {
    if (has_line(output, "\\[==========] [^ ]*0 tests from 0 test")) {
        return TEST_NOT_FOUND;
    }
    return has_line(output, "\\[  SKIPPED ] [^ ]*1 test") ? TEST_SKIPPED_ITSELF : TEST_RAN;
}

const framework gtest_framework = {
    .option = "gtest",
    .title = "GoogleTest",
    .imports = {"_ZN7testing8@(internal23MakeAndRegisterTestInfo*|UnitTest3RunEv)"},
    .strings = "Note: %s filter = %s\n|  YOU HAVE %d DISABLED %s\n\n|",
    .test_symbol = "_Test8TestBodyEv",
    .queries = "@(--gtest_list_tests*|--help|-h|--gtest_internal_run_death_test=*)",
    .obstacle = obstacle,
    .listing = listing,
    .read_listing = read_listing,
    .selecting = selecting,
    .is_disabled = is_disabled,
    .course_in = course_in,
    .failed_check = "^(.+):([0-9]+): Failure$",
};
