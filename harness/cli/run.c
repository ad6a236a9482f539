/* `lastcall run` and `lastcall exec`, which differ only in what they audit. */
#include "base/memory.h"
#include "harness/cli/delivery.h"
#include "harness/cli/program_options.h"
#include "harness/runner/common/clock.h"
#include "harness/runner/common/process.h"
#include "harness/runner/common/suggest.h"
#include "harness/runner/jobs/audit.h"
#include "harness/runner/jobs/catalogue.h"
#include "harness/runner/suites/cases.h"
#include "reports/gate/gate.h"
#include "reports/text/text.h"

#include <inttypes.h>

#define AUDIT_OPTIONS                                                                   \
    (OPTIONS_SEARCH | OPTIONS_LANES | OPTIONS_LIMITS | OPTIONS_GATE | OPTIONS_REPORTS | \
     OPTIONS_CONSOLE)

static void print_results(void *context, result *items, size_t count) {
    const delivery *outlet = context;
    for (size_t i = 0; i < count; i++) {
        gate_mark_known(&items[i], &outlet->known);
    }
    const report part = {
        .run.strict = outlet->given->chosen.strict, .results = items, .results_count = count};
    terminal_write_progress(outlet->console, &part, outlet->style);
    fflush(outlet->console);
}

static listener listener_for(delivery *outlet, const target_list *targets) {
    size_t placements = 0;
    for (size_t i = 0; i < LANE_COUNT; i++) {
        placements += outlet->given->chosen.lanes[i] ? targets->count : 0;
    }
    return (listener){delivery_shows_progress(outlet, placements) ? print_results : NULL, outlet};
}

/* A rule that passes without some of its scenarios or faults says nothing of a baseline's entry. */
static words narrowed_rules(const invocation *given) {
    words narrowed = scenarios_select(&given->chosen.scenarios, &given->chosen.skipped_scenarios);
    const words *all = &the_catalogue()->rules.names;
    const bool any_scenario_lost = narrowed.count > 0;
    for (size_t i = 0; i < all->count; i++) {
        if (given->skipped_fault_globs.count > 0 ||
            (any_scenario_lost && is_process_rule(all->items[i]))) {
            words_add_once(&narrowed, all->items[i]);
        }
    }
    return narrowed;
}

static void settle_choices(invocation *given, const char *default_faults) {
    if (given->rule_globs.count == 0) {
        words_add(&given->rule_globs, "*");
    }
    if (given->fault_globs.count == 0) {
        words_add(&given->fault_globs, default_faults);
    }
    given->chosen.rules = rules_select(&given->rule_globs);
    given->chosen.faults = faults_select(&given->fault_globs, &given->skipped_fault_globs);
    given->chosen.narrowed = narrowed_rules(given);
    for (size_t i = 0; i < LANE_COUNT; i++) {
        if (given->chosen.lanes[i]) {
            lane_require(&lanes[i]);
        }
    }
}

/* Only a warning, since the baseline may also serve a newer lastcall. */
static void warn_of_unknown_rules(const baseline *known) {
    const words *rules = &the_catalogue()->rules.names;
    for (size_t i = 0; i < known->lines_count; i++) {
        const baseline_line *line = &known->lines[i];
        if (line->target != NULL && !words_contain(rules, line->rule)) {
            const char *meant = suggest(line->rule, rules);
            say(QUIET, "%s:%u: unknown rule '%s', so this line %s%s%s%s", known->path, line->number,
                line->rule, line->defect != NULL ? "cannot go stale" : "has no effect",
                meant != NULL ? ". Did you mean '" : "", or_empty(meant),
                meant != NULL ? "'?" : ".");
        }
    }
}

static exit_status audit(invocation *given, target_list targets) {
    const uint64_t began = monotonic_ms();
    const settings *chosen = &given->chosen;
    delivery outlet = delivery_open(given);
    given->chosen.known = &outlet.known;
    warn_of_unknown_rules(&outlet.known);
    report run = {.run = {.seed = xasprintf("%" PRIu64, chosen->seed),
                          .schedules = chosen->schedules,
                          .time_ms = chosen->time_ms,
                          .memory_mib = chosen->memory_mib,
                          .run_limit_ms = chosen->run_limit_ms,
                          .shard = chosen->shard,
                          .shards = chosen->shards}};
    delivery_begin_run(&outlet, &run.run);
    const bool had_work = audit_run(&targets, chosen, listener_for(&outlet, &targets), &run);
    report_sort(&run);
    run.run.seconds = (double)(monotonic_ms() - began) / 1000;
    const exit_status status = delivery_finish(&outlet, &run, had_work);
    given->chosen.known = NULL;
    report_free(&run);
    targets_free(&targets);
    return status;
}

static exit_status run_targets(invocation *given) {
    if (given->operands.count == 0) {
        die_of_usage(&run_command, "name a target, such as my_pool.c or reference/pool");
    }
    const target_list targets = targets_select(&given->operands, &given->after_dashes);
    settle_choices(given, "*");
    return audit(given, targets);
}

static exit_status run_program(invocation *given) {
    if (given->operands.count > 0 || given->after_dashes.count == 0) {
        die_of_usage(&exec_command, "give the program and its arguments after --");
    }
    target_list targets = targets_of_program(&given->after_dashes);
    imply_faults(given);
    check_program_options(&exec_command, given, true);
    settle_choices(given, "none");
    settle_program_faults(given);
    warn_of_dropped_input(given);
    cases_split(&targets, given->chosen.cases, given->chosen.run_limit_ms);
    if (given->chosen.schedules == 0 && given->chosen.time_ms == 0) {
        for (size_t i = 0; i < LANE_COUNT; i++) {
            if (given->chosen.lanes[i] && lanes[i].program_runs > given->chosen.schedules) {
                given->chosen.schedules = lanes[i].program_runs;
            }
        }
        given->chosen.default_budget = true;
    }
    const exit_status status = audit(given, targets);
    warn_of_dropped_input(given);
    return status;
}

const command run_command = {
    .name = "run",
    .summary = "check targets against the rules, under injected faults",
    .usage = "TARGET... [OPTION...] [-- COMPILER FLAGS]",
    .about = "Checks targets against the rules of their kind, under injected faults.\n\n"
             "A TARGET is .c or .cpp files, an adapter .so, a shipped name such as\n"
             "reference/pool, or a quoted glob of such names. All source files form one\n"
             "target. Flags after -- go to the compiler and the linker.\n\n"
             "  lastcall run my_pool.c src/pool.c -- -Iinclude -lm\n"
             "  lastcall run my_pool.c --scenario burst --skip-fault no-memory --fail-fast\n"
             "  lastcall run glib --rule 'pool.destroy-*' --time 1m --html report.html\n",
    .groups = AUDIT_OPTIONS | OPTIONS_SCENARIOS | OPTIONS_SUPPRESSIONS,
    .takes_dashes = true,
    .run = run_targets,
};

const command exec_command = {
    .name = "exec",
    .summary = "run any pthread program under the scheduler, with no adapter",
    .usage = "[OPTION...] -- PROGRAM [ARG...]",
    .about = "Runs a dynamically linked program under many schedules, 1000 unless told, and\n"
             "reports crashes, non-zero exits, hangs and misuse of locks. Faults are injected\n"
             "only if --fault names them. Each case of a GoogleTest, Catch2, doctest or GLib\n"
             "program is searched alone. Build with lastcall-cc for the race lanes.\n\n"
             "  lastcall exec --time 30s -- build/pool_test --quick\n"
             "  lastcall exec --fault disk-full --check 'xz -t data.xz' -- xz -T2 data\n"
             "  lastcall exec --fault stop-signal --client ./client -- ./daemon\n",
    .groups =
        AUDIT_OPTIONS | OPTIONS_PROGRAM | OPTIONS_SUPPRESSIONS | OPTIONS_CASES | OPTIONS_TESTS,
    .takes_dashes = true,
    .run = run_program,
};
