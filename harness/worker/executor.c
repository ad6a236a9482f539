/* The process that runs the target. */
#include "harness/rules/catalogue.h"
#include "harness/rules/scenario.h"
#include "harness/sched/real.h"
#include "harness/worker/glue.h"
#include "harness/worker/session.h"

#include <string.h>
#include <time.h>
#include <unistd.h>

enum {
    /* Caches fill and then stop growing. What grows in each of this many runs is a leak. */
    LEAK_ROUNDS = 40,
    MOST_THREADS_LEFT = 32
};

static const orders *current_orders;
static unsigned threads_left;

static void run_once(const run_spec *spec, bool traced, bool repeats) {
    shared_state *const shared = session.shared;
    const script *const played = current_orders->played;
    const sched_plan plan = {.strategy = spec->strategy,
                             .seed = spec->seed,
                             .expected_choices = spec->expected_choices,
                             .decisions = played != NULL ? played->decisions : NULL,
                             .decision_count = played != NULL ? played->decision_count : 0,
                             .traced = traced,
                             .repeats = repeats};
    /* A race detector would take reused memory for a race between two runs. */
    scenario_begin(&spec->shape, spec->seed, threads_left == 0 && !current_lane->detects_races);
    shared->sched.stop.misuses.passed = 0;
    faults_begin_run(&shared->faults, &spec->faults);
    sched_begin_run(&plan);
    scenario_named(session.rule, spec->scenario)->run();
    faults_enable(false);
    lc_aside(true);
    threads_left = sched_end_run();
    shared->effort += shared->sched.figures.effort;
}

static resource_use growth_in(const run_spec *spec, bool traced, bool repeats) {
    const resource_use before = sched_resources();
    run_once(spec, traced, repeats);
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
    resource_use growth = growth_in(spec, traced, false);
    /* The planner goes by this round: later ones miss the calls that a target makes only once. */
    arm_tally arms[MAX_ARMS];
    memcpy(arms, shared->faults.arms, sizeof arms);
    const bool exercised = shared->scenario.exercised;
    for (unsigned round = 1; spec->checks_leaks && grew(&growth); round++) {
        if (round == LEAK_ROUNDS) {
            stop_at_leak(&growth);
        }
        const resource_use more = growth_in(spec, traced, true);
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

void note_run(bool finished) {
    shared_state *const shared = session.shared;
    planner_note(&shared->plan, &(run_outcome){&shared->current, &shared->sched.figures,
                                               &shared->faults, &shared->scenario, finished,
                                               shared->sched.decision_count == MAX_DECISIONS});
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
    rng random = {hash_mix(given->seed, number)};
    if (given->varies != VARY_NOTHING) {
        draw_schedule(&spec, STRATEGY_COUNT, &random);
    }
    for (unsigned i = 0; given->varies == VARY_STRIKES && i < spec.faults.count; i++) {
        fault_arm *const arm = &spec.faults.arms[i];
        if (arm->nth > 1 && rng_below(&random, 3) > 0) {
            arm->nth = 1 + rng_below(&random, arm->nth);
        }
    }
    return spec;
}

bool has_tries_left(const orders *given) {
    const shared_state *const shared = session.shared;
    return shared->tries < given->tries &&
           (given->most_effort == 0 || shared->effort < given->most_effort) &&
           (current_lane->controlled || raw_clock(CLOCK_MONOTONIC) < session.tries_end);
}

static void follow_script(void) {
    const script *const played = current_orders->played;
    for (unsigned i = 0; i < played->history_count; i++) {
        run(&played->history[i], true);
    }
    do {
        const run_spec spec = spec_of_try(current_orders, session.shared->tries++);
        run(&spec, false);
    } while (has_tries_left(current_orders) && has_room_for_a_run());
}

static void carry_out_orders(void) {
    if (session.loads_late) {
        sched_note_modules(); /* or only the first executor would load it without their table */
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
                              .offer = offer_unless_glue};
    sched_start(&session.shared->sched, &options, carry_out_orders);
}
