/* GLib's test framework. A failed check aborts, so its place comes from the stack. */
#include "harness/runner/suites/framework.h"

#include <stdlib.h>
#include <string.h>

#define CHOOSING "@(-p|-r|--run-prefix)"

static words listing(const words *arguments) {
    words command = arguments_without(arguments, "@(-q|--quiet|--verbose)", NULL);
    take_option(&command, xstrdup("-l"));
    return command;
}

/* Newer versions print the paths as TAP comments. */
static bool read_listing(char *output, words *names) {
    for (char *rest = output; rest != NULL;) {
        const char *line = strsep(&rest, "\n");
        if (is_like("?(not )ok +([0-9]) /!(* # SKIP*)", line)) {
            return false; /* it ran them */
        }
        if (is_like("?(# )/?*", line)) {
            words_add_once(names, strchr(line, '/'));
        }
    }
    return true;
}

/* A path also selects the cases right below it. The two ways to skip those cannot be mixed. */
static words selecting(const words *arguments, const words *names, size_t index) {
    const char *skipping = has_argument(arguments, "@(-x|--skip-prefix)?(=*)") ? "-x" : "-s";
    words command = arguments_without(arguments, CHOOSING "=*", CHOOSING);
    take_option(&command, xstrdup("-p"));
    take_option(&command, xstrdup(names->items[index]));
    char *folder = xasprintf("%s/", names->items[index]);
    for (size_t i = 0; i < names->count; i++) {
        if (starts_with(names->items[i], folder)) {
            take_option(&command, xstrdup(skipping));
            take_option(&command, xstrdup(names->items[i]));
        }
    }
    free(folder);
    return command;
}

/* A skipped case has a # after its path. The output may have lost its start, so it must say so. */
static test_course course_in(const char *output) {
    if (has_line(output, "^1\\.\\.0$")) {
        return TEST_NOT_FOUND;
    }
    const bool has_skip = has_line(output, "^(ok [0-9]+ .*|1\\.\\.0) # SKIP");
    const bool has_run = has_line(output, "^(not )?ok [0-9]+ [^#]*(# TODO.*)?$");
    return has_skip && !has_run && has_line(output, "^# random seed") ? TEST_SKIPPED_ITSELF
                                                                      : TEST_RAN;
}

const framework glib_framework = {
    .option = "glib",
    .title = "GLib",
    .imports = {"g_test_init", "g_test_run?(_suite)"},
    .queries = "@(-[lh?]|--help|--GTest*)",
    .listing = listing,
    .read_listing = read_listing,
    .selecting = selecting,
    .course_in = course_in,
};
