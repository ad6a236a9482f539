#include "harness/cli/delivery.h"

#include "base/memory.h"
#include "harness/runner/common/files.h"
#include "harness/runner/targets/flags.h"
#include "reports/gate/gate.h"
#include "reports/text/atomic_file.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* Devices may be named twice, since nothing in them is replaced. */
static bool is_same_file(const char *one, const char *other) {
    if (one == NULL || other == NULL) {
        return false;
    }
    if (path_is_stdout(one) || path_is_stdout(other)) {
        return path_is_stdout(one) && path_is_stdout(other);
    }
    char *first = is_file(one) ? realpath(one, NULL) : absolute_path(one);
    char *second = is_file(other) ? realpath(other, NULL) : absolute_path(other);
    const bool same = same_text(first, second) && (is_file(one) || access(one, F_OK) != 0);
    free(second);
    free(first);
    return same;
}

static void check_output(const char *option, const char *path) {
    if (language_of(path) != LANGUAGE_NONE || is_shared_object(path) || ends_with(path, ".h")) {
        die(STATUS_BAD_INPUT, "--%s would write over %s. Give it a FILE of its own.", option, path);
    }
    char *error = NULL;
    if (!atomic_can_write(path, &error)) {
        die(STATUS_NO_VERDICT, "%s", error);
    }
}

static void check_reports(const invocation *given) {
    for (size_t i = 0; i < given->reports_count; i++) {
        const wanted_report *wanted = &given->reports[i];
        bool taken = is_same_file(wanted->path, given->new_baseline) ||
                     (is_file(wanted->path) && is_same_file(wanted->path, given->baseline));
        for (size_t j = 0; j < i; j++) {
            taken = taken || is_same_file(wanted->path, given->reports[j].path);
        }
        if (taken) {
            die(STATUS_BAD_INPUT, "--%s and another option both name %s. Give each its own file.",
                wanted->format->option, wanted->path);
        }
        check_output(wanted->format->option, wanted->path);
    }
}

static bool wants_colour(colour_choice choice, FILE *console) {
    if (choice != COLOUR_AUTO) {
        return choice == COLOUR_ALWAYS;
    }
    return !has_text(getenv("NO_COLOR")) && !same_text(getenv("TERM"), "dumb") &&
           isatty(fileno(console));
}

delivery delivery_open(const invocation *given) {
    delivery self = {.given = given, .console = stdout};
    char *error = NULL;
    if (given->baseline != NULL && !baseline_read(given->baseline, &self.known, &error)) {
        die(STATUS_BAD_INPUT, "%s", error);
    }
    check_reports(given);
    if (given->new_baseline != NULL) {
        check_output("write-baseline", given->new_baseline);
        if (path_is_stdout(given->new_baseline)) {
            self.console = stderr;
        } else if (!baseline_read_if_present(given->new_baseline, &self.rewritten, &error)) {
            die(STATUS_BAD_INPUT, "%s", error);
        }
    }
    for (size_t i = 0; i < given->reports_count; i++) {
        self.console = path_is_stdout(given->reports[i].path) ? stderr : self.console;
    }
    self.style = (terminal_style){.colour = wants_colour(given->colour, self.console),
                                  .quiet = given->level == QUIET,
                                  .verbose = given->level >= VERBOSE};
    if (given->reports_count > 0 || given->new_baseline != NULL) {
        signal(SIGPIPE, SIG_IGN); /* `| head` must not cost the reports */
    }
    return self;
}

void delivery_begin_run(const delivery *self, run_info *run) {
    char started[sizeof "2000-01-01T00:00:00Z"] = "";
    const time_t now = time(NULL);
    struct tm parts;
    strftime(started, sizeof started, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &parts));
    run->started = xstrdup(started);
    run->version = xstrdup(LASTCALL_VERSION);
    run->command = words_for_shell(&self->given->whole);
    run->strict = self->given->chosen.strict;
}

bool delivery_shows_progress(const delivery *self, size_t placements) {
    return self->style.verbose || (!self->style.quiet && placements > 1);
}

static bool complain(char *error) {
    say(QUIET, "%s", error);
    free(error);
    return false;
}

bool delivery_gate(delivery *self, report *run) {
    const invocation *given = self->given;
    bool written = true;
    const baseline *judge = given->baseline != NULL ? &self->known : NULL;
    if (given->new_baseline != NULL) {
        baseline_update(&self->rewritten, run, &self->known);
        char *error = NULL;
        written = baseline_save(&self->rewritten, given->new_baseline, &error) || complain(error);
        /* Proposing a new baseline beside the one in force must not turn a CI job green. */
        if (written && (judge == NULL || is_same_file(given->baseline, given->new_baseline))) {
            judge = &self->rewritten;
        }
    }
    if (judge != NULL) {
        gate_apply_baseline(run, judge);
    }
    return written;
}

bool delivery_close(delivery *self, const report *run) {
    bool all_written = true;
    fflush(self->console);
    for (size_t i = 0; i < self->given->reports_count; i++) {
        const wanted_report *wanted = &self->given->reports[i];
        char *error = NULL;
        if (!report_save(run, wanted->format, self->style.verbose, wanted->path, &error)) {
            all_written = complain(error);
        } else if (is_file(wanted->path) && !path_is_stdout(wanted->path)) {
            say(NORMAL, "%s report: %s", wanted->format->name, wanted->path);
        }
    }
    baseline_free(&self->known);
    baseline_free(&self->rewritten);
    return all_written;
}

static bool checked_nothing(const report *run) {
    for (size_t i = 0; i < run->results_count; i++) {
        if (run->results[i].verdict != VERDICT_SKIP) {
            return false;
        }
    }
    return run->run.complete && run->run.shards <= 1;
}

/* A reader of TAP learns of the skips from that, and takes any other status for an error. */
static exit_status status_of_skipping(const invocation *given) {
    if (given->chosen.skip_status == 0) {
        return STATUS_BAD_INPUT;
    }
    for (const wanted_report *each = given->reports; each < given->reports + given->reports_count;
         each++) {
        if (same_text(each->format->option, "tap") && path_is_stdout(each->path)) {
            return STATUS_CLEAR;
        }
    }
    return (exit_status)given->chosen.skip_status;
}

exit_status delivery_finish(delivery *self, report *run, bool had_work) {
    bool written = delivery_gate(self, run);
    if (self->lists_results) {
        terminal_write_progress(self->console, run, self->style);
    }
    terminal_write_outcome(self->console, run, self->style);
    written = delivery_close(self, run) && written;
    if (!written) {
        return STATUS_NO_VERDICT;
    }
    if (!had_work || checked_nothing(run)) {
        say(QUIET, "nothing was checked: every selected rule was skipped. "
                   "With --verbose each skip names what its rule needs.");
        return status_of_skipping(self->given);
    }
    return (exit_status)gate_exit_status(run);
}
