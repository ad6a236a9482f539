#include "harness/cli/program_options.h"

#include "base/memory.h"

#include <fnmatch.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define STOP_SIGNAL "stop-signal"

static bool is_about_stopping(const program_terms *terms) {
    return terms->stop_signal != 0 || terms->stop_limit_ms != 0 || terms->client != NULL;
}

static bool leaves_its_folder(const char *path) {
    return path[0] == '/' || starts_with(path, "../") || strstr(path, "/../") != NULL;
}

void check_program_options(const command *used, invocation *given, bool is_program) {
    program_terms *terms = &given->chosen.program;
    if (is_about_stopping(terms) && terms->stop_signal == 0) {
        terms->stop_signal = SIGTERM;
    }
    words options = {0};
    add_terms_as_options(&options, terms);
    if (!is_program && options.count > 0) {
        die_of_usage(used, xasprintf("%s is for a program, which goes after --", options.items[0]));
    }
    words_free(&options);
    if (terms->in_place && terms->same_output) {
        die_of_usage(used, "--same-output compares the folders of runs, so it cannot go with "
                           "--in-place. Give --check");
    }
    if (terms->output != NULL && leaves_its_folder(terms->output)) {
        die_of_usage(used, "--stdout names a file in each run's own folder, such as out.txt");
    }
    if (terms->output != NULL && same_text(terms->output, terms->input)) {
        die_of_usage(used, "--stdout would empty the file that --stdin names. Give it another");
    }
}

void imply_faults(invocation *given) {
    if (is_about_stopping(&given->chosen.program)) {
        words_add_once(&given->fault_globs, STOP_SIGNAL);
    }
}

static bool selects_any(const char *glob, const words *faults) {
    for (size_t i = 0; i < faults->count; i++) {
        if (strcmp(glob, faults->items[i]) == 0 || fnmatch(glob, faults->items[i], 0) == 0) {
            return true;
        }
    }
    return false;
}

static void settle_stop_signal(invocation *given) {
    settings *chosen = &given->chosen;
    const bool is_named = words_contain(&given->named_faults, STOP_SIGNAL);
    if (is_about_stopping(&chosen->program) && !is_named) {
        die_of_usage(&exec_command, "--client, --stop-signal and --stop-limit need the fault "
                                    "stop-signal, which is skipped");
    }
    for (size_t i = 0; is_named && i < LANE_COUNT; i++) {
        if (chosen->lanes[i] &&
            (same_text(lanes[i].name, "native") || same_text(lanes[i].name, "helgrind"))) {
            die_of_usage(&exec_command, "stop-signal needs the scheduler's steps; give --lane sim");
        }
    }
    if (words_contain(&chosen->faults, STOP_SIGNAL) && chosen->program.stop_signal == 0) {
        chosen->program.stop_signal = SIGTERM;
    }
    /* Copies of a daemon would fight over its port. */
    if (is_named && !given->has_jobs) {
        chosen->jobs = 1;
    }
}

void settle_program_faults(invocation *given) {
    program_terms *terms = &given->chosen.program;
    const words *faults = &given->chosen.faults;
    for (size_t i = 0; i < given->fault_globs.count; i++) {
        if (selects_any(given->fault_globs.items[i], faults)) {
            words_add(&given->named_faults, given->fault_globs.items[i]);
        }
    }
    terms->named_faults = given->named_faults.count > 0 ? &given->named_faults : NULL;
    settle_stop_signal(given);
    if (faults->count > 0 && terms->check == NULL && terms->check_always == NULL &&
        !terms->same_output) {
        say(NORMAL, "nothing checks what the program leaves after a fault. Give --check CMD, or "
                    "--same-output to compare it with an undisturbed run's.");
    }
}

void warn_of_dropped_input(const invocation *given) {
    static bool has_warned;
    int waiting = 0;
    if (!has_warned && given->chosen.program.input == NULL && !isatty(STDIN_FILENO) &&
        ioctl(STDIN_FILENO, FIONREAD, &waiting) == 0 && waiting != 0) {
        has_warned = true;
        say(QUIET, "warning: the program does not get lastcall's standard input, but an empty "
                   "one. Give --stdin FILE.");
    }
}
