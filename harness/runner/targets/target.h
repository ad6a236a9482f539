/* What a command line names to be audited. */
#ifndef HARNESS_RUNNER_TARGETS_TARGET_H
#define HARNESS_RUNNER_TARGETS_TARGET_H

#include "harness/runner/common/lane.h"
#include "harness/runner/targets/shipped.h"

typedef enum target_form { FORM_SHIPPED, FORM_SOURCES, FORM_LIBRARY, FORM_PROGRAM } target_form;

/* Of a test program. All but `suite` is set only if the target is one case of it. */
typedef struct test_case {
    const struct framework *suite;
    char *program; /* the name that the whole would have as a target */
    char *name;
    words command; /* as the user gave it, before the case was selected */
    bool is_disabled;
} test_case;

typedef struct target {
    target_form form;
    char *name; /* the shipped name or a file's name, until the adapter tells its own */
    const shipped *origin;
    words files; /* the sources, the library, or the program and its arguments */
    words flags; /* the shipped ones, then the user's */
    words user_flags;
    test_case test;
    char *libraries[LANE_COUNT]; /* what a worker loads, once it is built */
} target;

typedef struct target_list {
    target *items;
    size_t count;
} target_list;

/* These exit with the cause if a name is unknown or a file is unfit. */
target_list targets_select(const words *names, const words *flags);
target_list targets_of_program(const words *arguments);
void targets_free(target_list *list);

/* A shell command that replays the token from any folder. `options` go before the target. */
char *target_replay_command(const target *subject, const lane *used, const char *token,
                            const words *options);

#endif
