#include "harness/cli/option_table.h"

#include "base/memory.h"
#include "harness/cli/values.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/suggest.h"
#include "harness/runner/suites/cases.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_JOBS = 1024, MAX_SCHEDULES = 1000000000 };

static uint64_t number_for(const char *option, const char *text, uint64_t least, uint64_t most) {
    uint64_t number = 0;
    if (!parse_number(text, least, most, &number)) {
        die(STATUS_BAD_INPUT, "--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
            option, least, most, text);
    }
    return number;
}

static void add_items(words *list, const char *option, const char *text) {
    char *copy = xstrdup(text);
    for (char *rest = copy; rest != NULL;) {
        const char *item = strsep(&rest, ",");
        item += strspn(item, " ");
        if (item[0] == '\0') {
            die(STATUS_BAD_INPUT, "--%s has an empty item in '%s'", option, text);
        }
        words_add_once(list, item);
    }
    free(copy);
}

/* Returns which of the blank-separated `choices` the text is. */
static size_t choice_of(const char *what, const char *text, const char *choices) {
    words known = {0};
    words_split(&known, choices);
    for (size_t i = 0; i < known.count; i++) {
        if (strcmp(known.items[i], text) == 0) {
            words_free(&known);
            return i;
        }
    }
    die_unknown(what, text, &known, xasprintf("The choices are: %s", choices));
}

static void set_rule(invocation *given, const char *value) {
    add_items(&given->rule_globs, "rule", value);
}

static void set_fault(invocation *given, const char *value) {
    add_items(&given->fault_globs, "fault", value);
}

static void set_skipped_fault(invocation *given, const char *value) {
    add_items(&given->skipped_fault_globs, "skip-fault", value);
}

static void set_scenario(invocation *given, const char *value) {
    add_items(&given->chosen.scenarios, "scenario", value);
}

static void set_skipped_scenario(invocation *given, const char *value) {
    add_items(&given->chosen.skipped_scenarios, "skip-scenario", value);
}

static void set_lane(invocation *given, const char *value) {
    words names = {0};
    add_items(&names, "lane", value);
    for (size_t i = 0; i < names.count; i++) {
        given->chosen.lanes[lane_named(names.items[i]) - lanes] = true;
    }
    words_free(&names);
}

static void set_seed(invocation *given, const char *value) {
    given->chosen.seed = number_for("seed", value, 0, UINT64_MAX);
}

static void set_schedules(invocation *given, const char *value) {
    given->chosen.schedules = number_for("schedules", value, 1, MAX_SCHEDULES);
}

static void set_jobs(invocation *given, const char *value) {
    given->chosen.jobs = (unsigned)number_for("jobs", value, 1, MAX_JOBS);
    given->has_jobs = true;
}

static uint64_t duration_for(const char *option, const char *text) {
    uint64_t ms = 0;
    if (!parse_duration(text, &ms)) {
        die(STATUS_BAD_INPUT,
            "--%s takes a duration from 1ms to %dh, such as 500ms, 30s or 1m30s, not '%s'", option,
            MAX_HOURS, text);
    }
    return ms;
}

static void set_time(invocation *given, const char *value) {
    given->chosen.time_ms = duration_for("time", value);
}

static void set_run_limit(invocation *given, const char *value) {
    given->chosen.run_limit_ms = duration_for("run-limit", value);
}

static void set_stop_limit(invocation *given, const char *value) {
    given->chosen.program.stop_limit_ms = duration_for("stop-limit", value);
}

static void set_stop_signal(invocation *given, const char *value) {
    if (!parse_stop_signal(value, &given->chosen.program.stop_signal)) {
        die(STATUS_BAD_INPUT,
            "--stop-signal takes the name or number of a signal that asks a program to end, such "
            "as TERM, INT, HUP or KILL, not '%s'",
            value);
    }
}

static void set_memory(invocation *given, const char *value) {
    if (!parse_size(value, &given->chosen.memory_mib)) {
        die(STATUS_BAD_INPUT,
            "--memory takes a size with its unit, from %dM to %dT, such as 512M or 1.5G, not '%s'",
            LEAST_MIB, MAX_TIB, value);
    }
}

static void set_shard(invocation *given, const char *value) {
    if (!parse_shard(value, &given->chosen.shard, &given->chosen.shards)) {
        die(STATUS_BAD_INPUT,
            "--shard takes I/N, such as 2/4, with I from 1 to N and N up to %d, not '%s'",
            MAX_SHARDS, value);
    }
}

static void set_strategy(invocation *given, const char *value) {
    choice_of("strategy", value, "random pct pos delay");
    given->chosen.strategy = value;
}

static void set_cases(invocation *given, const char *value) {
    choice_of("--cases setting", value, CASES_CHOICES);
    given->chosen.cases = value;
}

static void set_skip_status(invocation *given, const char *value) {
    given->chosen.skip_status = (unsigned)number_for("skip-status", value, 1, UINT8_MAX);
}

static void set_colour(invocation *given, const char *value) {
    given->colour = (colour_choice)choice_of("--color setting", value, "auto always never");
}

static void set_suppressions(invocation *given, const char *value) {
    if (access(value, R_OK) != 0 || !is_file(value)) {
        die(STATUS_BAD_INPUT, "cannot read the suppressions in %s: %s", value,
            access(value, R_OK) != 0 ? strerror(errno) : "not a regular file");
    }
    words_take(&given->chosen.suppressions, absolute_path(value));
}

#define SETTER(name, field, to)                              \
    static void name(invocation *given, const char *value) { \
        (void)value;                                         \
        given->field = (to);                                 \
    }

SETTER(set_no_shrink, chosen.no_shrink, true)
SETTER(set_setup, chosen.program.setup, value)
SETTER(set_check, chosen.program.check, value)
SETTER(set_check_always, chosen.program.check_always, value)
SETTER(set_same_output, chosen.program.same_output, true)
SETTER(set_stdin, chosen.program.input, value)
SETTER(set_stdout, chosen.program.output, value)
SETTER(set_in_place, chosen.program.in_place, true)
SETTER(set_strict_exit, chosen.program.strict_exit, true)
SETTER(set_client, chosen.program.client, value)
SETTER(set_gdb, gdb, true)
SETTER(set_directory, directory, value)
SETTER(set_case, test_case, value)
SETTER(set_fail_fast, chosen.fail_fast, true)
SETTER(set_strict, chosen.strict, true)
SETTER(set_baseline, baseline, value)
SETTER(set_new_baseline, new_baseline, value)
SETTER(set_json_list, form, LIST_JSON)
SETTER(set_markdown_list, form, LIST_MARKDOWN)
SETTER(set_output, output, value)
SETTER(set_quiet, level, QUIET)
SETTER(set_verbose, level, given->level < VERBOSE ? VERBOSE : INTERNALS)

#define OPTION(in, called, takes, does, ...)                                        \
    {                                                                               \
        .group = OPTIONS_##in, .name = (called), .value = (takes), .apply = (does), \
        .help = __VA_ARGS__                                                         \
    }

/* The options of the report formats come after these. */
static const option_info before_reports[] = {
    OPTION(SEARCH, "rule", "GLOB", set_rule, "check only these rules; repeat it or use commas"),
    OPTION(SCENARIOS, "scenario", "GLOB", set_scenario, "run only these, as NAME or RULE/NAME"),
    OPTION(SCENARIOS, "skip-scenario", "GLOB", set_skipped_scenario, "leave these scenarios out"),
    OPTION(SEARCH, "fault", "GLOB", set_fault, "inject only these faults; 'none' for none"),
    OPTION(SEARCH, "skip-fault", "GLOB", set_skipped_fault, "leave these faults out"),
    OPTION(LANES, "lane", "LANES", set_lane, "sim (default), native, tsan, helgrind; use commas"),
    OPTION(SEARCH, "seed", "N", set_seed, "where the search starts (default 1)"),
    OPTION(SEARCH, "schedules", "N", set_schedules, "runs for each scenario"),
    OPTION(SEARCH, "time", "DURATION", set_time, "search for this long in all, such as 30s or 5m"),
    OPTION(SEARCH, "strategy", "NAME", set_strategy, "random, pct, pos or delay (default: a mix)"),
    OPTION(SEARCH, "fail-fast", NULL, set_fail_fast, "stop at the first defect that fails the run"),
    OPTION(SEARCH, "no-shrink", NULL, set_no_shrink, "show failures as they were found"),
    OPTION(SEARCH, "shard", "I/N", set_shard, "do part I of N, from 1; merge with 'report'"),
    OPTION(LANES, "jobs", "N", set_jobs, "processes at once (default: the cores)", .letter = 'j'),
    OPTION(PROGRAM, "setup", "CMD", set_setup, "run this shell command before each run"),
    OPTION(PROGRAM, "check", "CMD", set_check, "it must succeed after each run that exits 0"),
    OPTION(PROGRAM, "check-always", "CMD", set_check_always, "the same, however the run ended"),
    OPTION(PROGRAM, "same-output", NULL, set_same_output,
           "compare output and files with an undisturbed run's"),
    OPTION(PROGRAM, "stdin", "FILE", set_stdin, "each run's standard input (default: empty)"),
    OPTION(PROGRAM, "stdout", "FILE", set_stdout, "send standard output to this file of the run"),
    OPTION(PROGRAM, "in-place", NULL, set_in_place, "run in this folder, not in a fresh copy"),
    OPTION(PROGRAM, "strict-exit", NULL, set_strict_exit, "fail an error exit even after a fault"),
    OPTION(PROGRAM, "stop-signal", "NAME", set_stop_signal,
           "what stop-signal sends (default TERM)"),
    OPTION(PROGRAM, "stop-limit", "DURATION", set_stop_limit,
           "the virtual time to end in after it (default 30s)"),
    OPTION(PROGRAM, "client", "CMD", set_client, "gives a daemon work under stop-signal"),
    OPTION(LIMITS, "memory", "SIZE", set_memory, "the most that a target may use (default 2G)"),
    OPTION(LIMITS, "run-limit", "DURATION", set_run_limit,
           "the longest that one run may take (default 60s)"),
    OPTION(SUPPRESSIONS, "suppressions", "FILE", set_suppressions,
           "races to ignore, in TSan's or helgrind's format"),
    OPTION(CASES, "cases", "FRAMEWORK", set_cases,
           "auto (default), none, gtest, catch2, doctest or glib"),
    OPTION(TESTS, "skip-status", "N", set_skip_status,
           "the exit status of a skipped test, such as 77"),
    OPTION(REPLAY, "case", "NAME", set_case, "the case of a test program that the token is for"),
    OPTION(REPLAY, "gdb", NULL, set_gdb, "stop in the debugger at the failing step"),
    OPTION(REPLAY, "directory", "DIR", set_directory, "run the target in this folder"),
    OPTION(GATE, "strict", NULL, set_strict, "let 'deviates' fail the run too"),
    OPTION(GATE, "baseline", "FILE", set_baseline, "known defects, which do not fail the run"),
    OPTION(GATE, "write-baseline", "FILE", set_new_baseline, "record the defects as known"),
};

static const option_info after_reports[] = {
    OPTION(LIST, "json", NULL, set_json_list, "print JSON"),
    OPTION(LIST, "markdown", NULL, set_markdown_list, "print the manual page of the rules"),
    OPTION(INIT, "output", "FILE", set_output, "write to this new file", .letter = 'o'),
    OPTION(CONSOLE, "color", "WHEN", set_colour, "auto (default), always or never"),
    OPTION(ALWAYS, "quiet", NULL, set_quiet, "print only what matters most", .letter = 'q'),
    OPTION(ALWAYS, "verbose", NULL, set_verbose,
           "show every result in full, and the compilers' work", .letter = 'v'),
    OPTION(ALWAYS, "help", NULL, NULL, "print this help", .letter = 'h'),
};

static option_info *copy_group(option_info *to, const option_info *from, size_t count,
                               unsigned groups) {
    for (size_t i = 0; i < count; i++) {
        if ((from[i].group & groups) != 0) {
            *to++ = from[i];
        }
    }
    return to;
}

option_info *options_of(unsigned groups) {
    option_info *all = xcalloc(
        COUNT_OF(before_reports) + report_formats_count + COUNT_OF(after_reports) + 1, sizeof *all);
    option_info *end = copy_group(all, before_reports, COUNT_OF(before_reports), groups);
    for (size_t i = 0; i < report_formats_count; i++) {
        const report_format *format = report_formats[i];
        const option_info entry =
            OPTION(REPORTS, format->option, "FILE", NULL, format->summary, .format = format);
        end = copy_group(end, &entry, 1, groups);
    }
    copy_group(end, after_reports, COUNT_OF(after_reports), groups | OPTIONS_ALWAYS);
    return all;
}
