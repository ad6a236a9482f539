/* The supervisor's side of an executor: starts one, and reads how it ended. */
#include "harness/rules/catalogue.h"
#include "harness/sched/real.h"
#include "harness/worker/defects/diagnosis.h"
#include "harness/worker/programs/stage.h"
#include "harness/worker/races/programs.h"
#include "harness/worker/session.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>

/* What a search pays for a new process, in which the target also sets itself up again. */
enum { RESTART_EFFORT = 5 * PROCESS_EFFORT };

#define LONGEST_REAL_TRIES (5 * SECOND)
/* How long after its time a search may finish the run that is under way, and explain a failure. */
#define GRACE (SECOND / 2)
/* Steps say nothing of a run that takes longer, nor of one on the OS scheduler. Its time counts. */
#define LONGEST_BRIEF_RUN (SECOND / 2)
#define TIME_PER_STEP 33

static int64_t grace(void) { return GRACE * current_lane->slowness; }

void limit_time(int64_t time_ns) {
    session.deadline_ns = time_ns > 0 ? raw_clock(CLOCK_MONOTONIC) + time_ns + grace() : 0;
}

static bool is_within(int64_t margin_ns) {
    return session.deadline_ns != 0 &&
           raw_clock(CLOCK_MONOTONIC) >= session.deadline_ns - margin_ns;
}

bool is_past_deadline(void) { return is_within(0); }

bool is_time_to_conclude(void) { return is_within(grace() / 2); }

static void enter_executor(const void *given) { execute_here(given); }

void put_stop(stop_kind kind, const char *expected, const char *happened, ...) {
    run_stop *const stop = &session.shared->sched.stop;
    char text[sizeof stop->happened];
    va_list arguments;
    va_start(arguments, happened);
    vsnprintf(text, sizeof text, happened, arguments);
    va_end(arguments);
    stop->kind = kind;
    snprintf(stop->expected, sizeof stop->expected, "%s", expected);
    memcpy(stop->happened, text, sizeof text);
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
    stop->misuses.passed = 0;
    shared->in_run = shared->done = false;
    shared->history_count = 0;
    shared->sched.timed_waits = shared->sched.long_waits = 0;
    shared->faults.covers = given->played == NULL;
    session.was_cut = is_past_deadline();
    if (session.was_cut || (session.program != NULL && !plan_program_run(given))) {
        return STOP_NONE;
    }
    const int64_t began = raw_clock(CLOCK_MONOTONIC);
    int status = 0;
    unsigned starts = 0;
    do {
        status =
            status_of_run(supervise(enter_executor, given, given->traced || given->keeps_output));
    } while (lacked_usable_addresses(++starts));
    const int64_t took = raw_clock(CLOCK_MONOTONIC) - began;
    if (!current_lane->controlled || (session.program != NULL && took > LONGEST_BRIEF_RUN)) {
        shared->effort += (uint64_t)(took / TIME_PER_STEP);
    }
    if (session.was_cut) {
        stop->kind = STOP_NONE;
        return STOP_NONE;
    }
    const bool gave_up = shared->in_run && shared->scenario.gave_up;
    if (!shared->done && stop->kind == STOP_NONE && !gave_up && !is_excused_ending(status)) {
        explain_silent_end(status);
    }
    if (stop->kind == STOP_HANG && shared->scenario.awaited != NULL) {
        snprintf(stop->expected, sizeof stop->expected, "%s", shared->scenario.awaited);
        stop->thread = shared->scenario.awaited_thread;
    }
    if (session.program != NULL) {
        judge_program_run();
        stage_conclude(status);
        conclude_race_run();
    }
    if (stop->kind == STOP_RACE) {
        review_findings(session.executor, given->played != NULL ? &given->played->failure : NULL);
    } else {
        shared->findings.count = 0;
    }
    if (current_lane->detects_races && !current_lane->controlled) {
        helgrind_remove_reports();
    }
    shared->effort += (uint64_t)PROCESS_EFFORT * current_lane->slowness +
                      (shared->in_run ? shared->sched.figures.effort : 0);
    if (given->played == NULL) {
        if (stop->kind == STOP_LEAK ||
            (stop->misuse_place != 0 && stop->misuses.known_count < MAX_KNOWN_MISUSES)) {
            planner_note_false_start(&shared->plan);
        } else if (shared->in_run) {
            note_run(stop->kind == STOP_NONE || shared->findings.count > 0 ||
                     (session.program != NULL && stop->kind == STOP_RULE));
        }
        planner_charge(&shared->plan, RESTART_EFFORT);
    }
    return stop->kind;
}

stop_kind execute(const orders *given) {
    shared_state *const shared = session.shared;
    if (session.program != NULL) {
        prepare_program_runs(given);
    }
    shared->effort = 0;
    shared->tries = 0;
    session.tries_end = raw_clock(CLOCK_MONOTONIC) +
                        (given->most_effort > 0 ? (int64_t)given->most_effort * TIME_PER_STEP
                                                : LONGEST_REAL_TRIES * current_lane->slowness);
    stop_kind kind = execute_once(given);
    while (kind == STOP_NONE && !session.was_cut && has_tries_left(given)) {
        kind = execute_once(given);
    }
    return kind;
}

static const lc_scenario *latest_scenario(void) {
    return scenario_named(session.rule, session.shared->current.scenario);
}

bool awaits_its_fault(void) {
    const run_spec *const spec = &session.shared->current;
    const lc_scenario *const scenario = latest_scenario();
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

bool latest_is_generated(void) {
    const lc_scenario *const scenario = latest_scenario();
    return scenario != NULL && scenario->is_generated;
}

/* A history makes all kinds of calls, so only its fault can make a failure its own rule's. */
bool is_off_the_subject(void) {
    return awaits_its_fault() || (latest_is_generated() && !latest_scenario()->needs_fault);
}

failure_mark latest_failure(void) {
    const run_stop *const stop = &session.shared->sched.stop;
    failure_mark mark = {.kind = stop->kind, .symptom = latest_symptom()};
    if (stop->kind != STOP_RULE) {
        mark.aside = session.shared->scenario.aside || is_off_the_subject();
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
    captured->misuses_passed = shared->sched.stop.misuses.passed;
    captured->wall_epoch_s = session.wall_epoch_s;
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
