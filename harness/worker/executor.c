/* The process that runs the target, and how its end is read. */
#include "harness/rules/catalogue.h"
#include "harness/rules/scenario.h"
#include "harness/sched/real.h"
#include "harness/worker/session.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    /* Caches fill and then stop growing. What grows in each of this many runs is a leak. */
    LEAK_ROUNDS = 40,
    MOST_THREADS_LEFT = 32,
    /* What a search pays for a new process, in which the target also sets itself up again. */
    RESTART_EFFORT = 5 * PROCESS_EFFORT
};

#define LONGEST_REAL_TRIES (5 * SECOND)

static const orders *current_orders;
static unsigned threads_left;

static void run_once(const run_spec *spec, bool traced) {
    shared_state *const shared = session.shared;
    const script *const played = current_orders->played;
    const sched_plan plan = {.strategy = spec->strategy,
                             .seed = spec->seed,
                             .expected_choices = spec->expected_choices,
                             .decisions = played != NULL ? played->decisions : NULL,
                             .decision_count = played != NULL ? played->decision_count : 0,
                             .traced = traced};
    /* A race detector would take reused memory for a race between two runs. */
    scenario_begin(&spec->shape, spec->seed, threads_left == 0 && !current_lane->detects_races);
    faults_begin_run(&shared->faults, &spec->faults);
    sched_begin_run(&plan);
    scenario_named(session.rule, spec->scenario)->run();
    faults_enable(false);
    lc_aside(true);
    threads_left = sched_end_run();
    shared->effort += shared->sched.figures.effort;
}

static resource_use growth_in(const run_spec *spec, bool traced) {
    const resource_use before = sched_resources();
    run_once(spec, traced);
    const resource_use after = sched_resources();
    return (resource_use){after.blocks - before.blocks, after.bytes - before.bytes,
                          after.threads - before.threads, after.descriptors - before.descriptors};
}

static int64_t least(int64_t left, int64_t right) { return left < right ? left : right; }

static bool grew(const resource_use *growth) {
    return growth->bytes > 0 || growth->threads > 0 || growth->descriptors > 0;
}

static _Noreturn void stop_at_leak(const resource_use *growth) {
    const char *const expected = "repeating the scenario leaves nothing more behind";
    if (growth->threads > 0 || growth->descriptors > 0) {
        sched_stop(STOP_LEAK, expected, "each of %d rounds left %lld more %s", LEAK_ROUNDS,
                   (long long)(growth->threads > 0 ? growth->threads : growth->descriptors),
                   growth->threads > 0 ? "thread(s) running or unjoined" : "descriptor(s) open");
    }
    session.shared->sched.stop.allocated_at = sched_newest_block();
    sched_stop(STOP_LEAK, expected, "each of %d rounds left %lld more bytes allocated", LEAK_ROUNDS,
               (long long)growth->bytes);
}

static void run(const run_spec *spec, bool is_history) {
    shared_state *const shared = session.shared;
    const bool traced = current_orders->traced && !is_history;
    forget_news();
    shared->current = *spec;
    shared->in_run = true;
    resource_use growth = growth_in(spec, traced);
    /* The planner goes by this round: later ones miss the calls that a target makes only once. */
    arm_tally arms[MAX_ARMS];
    memcpy(arms, shared->faults.arms, sizeof arms);
    const bool exercised = shared->scenario.exercised;
    for (unsigned round = 1; spec->checks_leaks && grew(&growth); round++) {
        if (round == LEAK_ROUNDS) {
            stop_at_leak(&growth);
        }
        const resource_use more = growth_in(spec, traced);
        growth = (resource_use){least(growth.blocks, more.blocks), least(growth.bytes, more.bytes),
                                least(growth.threads, more.threads),
                                least(growth.descriptors, more.descriptors)};
    }
    memcpy(shared->faults.arms, arms, sizeof arms);
    shared->scenario.exercised = exercised;
    if (current_lane->detects_races && !is_history && detector_has_news()) {
        sched_stop(STOP_RACE, "the race detector finds nothing", "it found something");
    }
    shared->in_run = false;
    run_spec *const remembered = &shared->history[shared->history_count++ % MAX_BATCH];
    *remembered = *spec;
    remembered->shape = shared->scenario.taken;
}

static bool has_room_for_a_run(void) {
    const unsigned runs = session.shared->history_count;
    return runs == 0 || (runs < MAX_BATCH && !lc_limited(LC_ONE_PER_PROCESS) &&
                         threads_left < MOST_THREADS_LEFT && !scenario_memory_is_low());
}

static void note_run(bool finished) {
    shared_state *const shared = session.shared;
    planner_note(&shared->plan, &(run_outcome){&shared->current, &shared->sched.figures,
                                               &shared->faults, &shared->scenario, finished});
}

/* A target that keeps its threads starts them once, and a sweep must get to strike those calls. */
static bool needs_cold_start(void) {
    return session.shared->plan.target_keeps_threads && session.shared->history_count > 0 &&
           planner_sweeps_next(&session.shared->plan);
}

static void follow_planner(void) {
    run_spec spec;
    while (has_room_for_a_run() && !needs_cold_start() &&
           planner_next(&session.shared->plan, &spec)) {
        run(&spec, false);
        session.shared->plan.target_keeps_threads |= threads_left > 0;
        note_run(true);
    }
}

run_spec spec_of_try(const orders *given, unsigned number) {
    run_spec spec = given->played->last;
    if (given->varies) {
        rng random = {hash_mix(given->seed, number)};
        draw_schedule(&spec, STRATEGY_COUNT, &random);
        for (fault_arm *arm = spec.faults.arms; arm < spec.faults.arms + spec.faults.count; arm++) {
            arm->nth = arm->nth > 1 && rng_below(&random, 3) > 0 ? 1 + rng_below(&random, arm->nth)
                                                                 : arm->nth;
        }
    }
    return spec;
}

static void follow_script(void) {
    const script *const played = current_orders->played;
    for (unsigned i = 0; i < played->history_count; i++) {
        run(&played->history[i], true);
    }
    do {
        const run_spec spec = spec_of_try(current_orders, session.shared->tries++);
        run(&spec, false);
    } while (session.shared->tries < current_orders->tries && has_room_for_a_run() &&
             (current_lane->controlled || raw_clock(CLOCK_MONOTONIC) < session.tries_end));
}

static void carry_out_orders(void) {
    if (session.loads_late) {
        sched_begin_run(&(sched_plan){0});
        load_library();
        threads_left = sched_end_run();
    }
    sched_note_modules();
    if (current_orders->played != NULL) {
        follow_script();
    } else {
        follow_planner();
    }
    session.shared->done = true;
    RAW(_exit)(0);
}

void execute_here(const orders *given) {
    if (session.program != NULL) {
        start_program(given);
    }
    current_orders = given;
    static sched_options options;
    options = (sched_options){.controlled = current_lane->controlled,
                              .owns_memory = current_lane->owns_memory,
                              .traps = given->traps,
                              .offer = faults_offer};
    sched_start(&session.shared->sched, &options, carry_out_orders);
}

static void enter_executor(const void *given) { execute_here(given); }

PRINTF_LIKE(3, 4)
static void put_stop(stop_kind kind, const char *expected, const char *happened, ...) {
    run_stop *const stop = &session.shared->sched.stop;
    stop->kind = kind;
    snprintf(stop->expected, sizeof stop->expected, "%s", expected);
    va_list arguments;
    va_start(arguments, happened);
    vsnprintf(stop->happened, sizeof stop->happened, happened, arguments);
    va_end(arguments);
}

/* The executor ended without saying why. */
static void explain_silent_end(int status) {
    const shared_state *const shared = session.shared;
    const char *const expected =
        session.program != NULL ? "the program exits with status 0" : "the process lives on";
    if (session.was_killed) {
        put_stop(STOP_LOST_CONTROL, "the process answers the watchdog",
                 "it stalled, and had to be killed. Try another lane");
    } else if (!shared->in_run && session.program != NULL) {
        put_stop(STOP_LOST_CONTROL, "the program starts",
                 "it ended while it was being loaded. Run it by itself to see why");
    } else if (!shared->in_run) {
        put_stop(STOP_LOST_CONTROL, "the process gets as far as a run",
                 "it ended before one, with wait status %d", status);
    } else if (shared->scenario.judge != NULL &&
               !(WIFSIGNALED(status) && WTERMSIG(status) == SIGSEGV)) {
        scenario_judge(status);
    } else if (WIFSIGNALED(status)) {
        const char *const name = sigabbrev_np(WTERMSIG(status));
        put_stop(STOP_CRASH, expected, "it died of SIG%s%s", name != NULL ? name : "RT",
                 WTERMSIG(status) == SIGSEGV ? ", perhaps because a stack overflowed" : "");
    } else if (session.program == NULL || WEXITSTATUS(status) != 0) {
        put_stop(STOP_CRASH, expected, "it exited with status %d", WEXITSTATUS(status));
    }
}

static stop_kind execute_once(const orders *given) {
    shared_state *const shared = session.shared;
    run_stop *const stop = &shared->sched.stop;
    memset(stop, 0, offsetof(run_stop, threads));
    shared->in_run = shared->done = false;
    shared->history_count = 0;
    shared->sched.timed_waits = shared->sched.long_waits = 0;
    shared->faults.covers = given->played == NULL;
    if (session.program != NULL && !plan_program_run(given)) {
        return STOP_NONE;
    }
    const int status = supervise(enter_executor, given, given->traced);
    if (!shared->done && stop->kind == STOP_NONE) {
        explain_silent_end(status);
    }
    if (session.program != NULL) {
        judge_program_run();
    }
    if (stop->kind == STOP_RACE) {
        review_findings(session.executor, given->played != NULL ? &given->played->failure : NULL);
    } else {
        shared->findings.count = 0;
    }
    if (current_lane->detects_races && !current_lane->controlled) {
        helgrind_remove_report(session.executor);
    }
    shared->effort += (uint64_t)PROCESS_EFFORT * current_lane->slowness +
                      (shared->in_run ? shared->sched.figures.effort : 0);
    if (given->played == NULL) {
        if (shared->in_run) {
            note_run(stop->kind == STOP_NONE || shared->findings.count > 0);
        }
        planner_charge(&shared->plan, RESTART_EFFORT);
    }
    return stop->kind;
}

stop_kind execute(const orders *given) {
    shared_state *const shared = session.shared;
    shared->effort = 0;
    shared->tries = 0;
    session.tries_end = raw_clock(CLOCK_MONOTONIC) + LONGEST_REAL_TRIES * current_lane->slowness;
    stop_kind kind = execute_once(given);
    while (kind == STOP_NONE && shared->tries < given->tries &&
           (current_lane->controlled || raw_clock(CLOCK_MONOTONIC) < session.tries_end)) {
        kind = execute_once(given);
    }
    return kind;
}

/* A rule about a fault is not to blame for what happens before that fault has struck. */
static bool awaits_its_fault(void) {
    const run_spec *const spec = &session.shared->current;
    const lc_scenario *const scenario = scenario_named(session.rule, spec->scenario);
    if (scenario == NULL || !scenario->needs_fault) {
        return false;
    }
    for (unsigned arm = 0; arm < spec->faults.count; arm++) {
        if (session.shared->faults.arms[arm].strikes > 0 &&
            fault_named(spec->faults.arms[arm].name)->style != FAULT_AMBIENT) {
            return false;
        }
    }
    return true;
}

failure_mark latest_failure(void) {
    const run_stop *const stop = &session.shared->sched.stop;
    failure_mark mark = {.kind = stop->kind};
    if (stop->kind != STOP_RULE) {
        mark.aside = session.shared->scenario.aside || awaits_its_fault();
    } else if (strcmp(stop->rule, session.rule->id) != 0) {
        snprintf(mark.rule, sizeof mark.rule, "%s", stop->rule);
    }
    return mark;
}

bool is_same_failure(const failure_mark *left, const failure_mark *right) {
    return left->kind == right->kind && left->aside == right->aside &&
           strcmp(left->rule, right->rule) == 0;
}

static int compare_decisions(const void *left_entry, const void *right_entry) {
    const decision *const left = left_entry;
    const decision *const right = right_entry;
    if (left->thread != right->thread) {
        return left->thread < right->thread ? -1 : 1;
    }
    return (left->count > right->count) - (left->count < right->count);
}

void capture_script(script *captured) {
    const shared_state *const shared = session.shared;
    snprintf(captured->lane, sizeof captured->lane, "%s", current_lane->name);
    snprintf(captured->rule, sizeof captured->rule, "%s", session.rule->id);
    captured->failure = latest_failure();
    captured->history_count = 0;
    captured->last = shared->current;
    captured->last.shape = shared->scenario.taken;
    captured->last.strategy = STRATEGY_REPLAY;
    captured->last.checks_leaks = captured->failure.kind == STOP_LEAK;
    captured->preemptions = shared->sched.figures.preemptions;
    captured->decision_count = shared->sched.decision_count;
    memcpy(captured->decisions, shared->sched.decisions,
           captured->decision_count * sizeof(decision));
    qsort(captured->decisions, captured->decision_count, sizeof(decision), compare_decisions);
}
