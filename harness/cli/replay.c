#include "harness/runner/jobs/replay.h"
#include "harness/cli/delivery.h"
#include "harness/cli/program_options.h"
#include "harness/runner/common/files.h"
#include "harness/runner/jobs/catalogue.h"
#include "harness/runner/suites/cases.h"
#include "reports/text/ci_log.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static target_list the_target(const invocation *given) {
    if (given->operands.count == 0) {
        die_of_usage(&replay_command, "paste the replay command that a failure printed");
    }
    const words names = {given->operands.items + 1, given->operands.count - 1};
    if (names.count == 0 && given->after_dashes.count == 0) {
        die_of_usage(&replay_command, "give the token and then the target that it came from");
    }
    const target_list targets = names.count > 0 ? targets_select(&names, &given->after_dashes)
                                                : targets_of_program(&given->after_dashes);
    if (targets.count > 1) {
        die_of_usage(&replay_command, "a token replays one target, but several are named");
    }
    if (names.count > 0 && given->test_case != NULL) {
        die_of_usage(&replay_command, "--case is for a test program, which goes after --");
    }
    return targets;
}

static void change_folder(const char *folder) {
    if (chdir(folder) != 0) {
        die(STATUS_BAD_INPUT, "cannot enter %s: %s", folder, strerror(errno));
    }
}

static void enter_place(const invocation *given, target_list *targets) {
    if (given->directory != NULL) {
        change_folder(given->directory);
    }
    if (given->test_case != NULL) {
        cases_pick(targets, given->chosen.cases, given->chosen.run_limit_ms, given->test_case);
    }
}

static exit_status replay_and_report(const invocation *given, target_list *targets) {
    delivery outlet = delivery_open(given);
    report run = {0};
    delivery_begin_run(&outlet, &run.run);
    char *home = absolute_path(".");
    enter_place(given, targets);
    const replay_ending ending =
        replay_run(given->operands.items[0], targets, &given->chosen, &run);
    if (given->directory != NULL) {
        change_folder(home); /* the paths of reports start here */
    }
    if (given->level > QUIET) {
        terminal_write_replay(outlet.console, &run, outlet.style);
    }
    char *message = text_visible(ending.message, true);
    text_replace(&message, xasprintf("Replay %s%s%s\n", ending.headline,
                                     has_text(message) ? ": " : ".", message));
    write_for_log(outlet.console, message, SPELT_AS_TEXT);
    const bool written = delivery_close(&outlet, &run);
    free(message);
    free(ending.message);
    free(home);
    report_free(&run);
    return written ? ending.status : STATUS_NO_VERDICT;
}

static exit_status debug(const invocation *given, target_list *targets) {
    if (given->reports_count > 0) {
        die_of_usage(&replay_command, "--gdb writes no report; replay once more without it");
    }
    enter_place(given, targets);
    return replay_in_debugger(given->operands.items[0], targets, &given->chosen)
               ? STATUS_CLEAR
               : STATUS_NO_VERDICT;
}

static exit_status replay(invocation *given) {
    target_list targets = the_target(given);
    const bool is_program = targets.items[0].form == FORM_PROGRAM;
    check_program_options(&replay_command, given, is_program);
    if (is_program && !given->gdb) {
        warn_of_dropped_input(given);
    }
    const exit_status status =
        given->gdb ? debug(given, &targets) : replay_and_report(given, &targets);
    targets_free(&targets);
    return status;
}

const command replay_command = {
    .name = "replay",
    .summary = "run one failing schedule again, step by step or in gdb",
    .usage = "TOKEN TARGET... [OPTION...] [-- COMPILER FLAGS]\n"
             "TOKEN [OPTION...] -- PROGRAM [ARG...]",
    .about = "Runs the schedule and the faults that a token names, and prints each step. Every\n"
             "failure comes with such a command. Put further options before any --.\n\n"
             "Exit status: 1 it failed again, 0 it passed, 3 it diverged because the code has\n"
             "changed, or was inconclusive.\n",
    .groups = OPTIONS_REPLAY | OPTIONS_PROGRAM | OPTIONS_CASES | OPTIONS_LIMITS |
              OPTIONS_SUPPRESSIONS | OPTIONS_REPORTS | OPTIONS_CONSOLE,
    .takes_dashes = true,
    .run = replay,
};
