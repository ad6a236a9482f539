#include "harness/rules/runtime/fixture/fixture.h"

#include <sys/wait.h>

static void judge_with_status(void *fixture, int wait_status) {
    runtime_judge_hooks(fixture, wait_status);
    LC_CHECK(WIFEXITED(wait_status) && WEXITSTATUS(wait_status) == END_STATUS,
             "the process ends with the status given to exit", "it ended with %s %d instead",
             WIFEXITED(wait_status) ? "status" : "signal",
             WIFEXITED(wait_status) ? WEXITSTATUS(wait_status) : WTERMSIG(wait_status));
}

static void live_on(void *fixture) { runtime_wait_for_ever(fixture, NULL); }

static void one_way(void) {
    unsigned way = end_pick("end", END_ORDERLY);
    bool has_status = way & (END_EXIT | END_LIBC_EXIT);
    runtime_fixture *fixture =
        runtime_install(0, has_status ? judge_with_status : runtime_judge_hooks);
    runtime_add_hooks(fixture, lc_shape("hooks", 1, 3), NULL);
    if (way != END_LEAVE && lc_variant("other threads", "none|one") == 1) {
        if (runtime_ops()->start_thread) {
            runtime_ops()->start_thread(live_on, fixture, LC_START_NORMAL);
        } else {
            lc_spawn("bystander", live_on, fixture);
        }
    }
    end_process(fixture, way);
}

static void end_as_well(void *way) { end_begin(*(const unsigned *)way); }

/*
 * Two calls of libc's exit are undefined, and many programs take a second signal as an order to
 * quit at once. So a signal meets an exit, or the runtime's own exit meets itself.
 */
static unsigned rivals_of(unsigned way) {
    return way == END_EXIT ? END_EXIT | END_SIGNAL : END_SIGNAL;
}

static unsigned contested_ways(void) {
    return end_offered(end_offered(END_SIGNAL) ? END_EXIT | END_LIBC_EXIT | END_LEAVE : END_EXIT);
}

static const char *unless_contested(void) {
    return contested_ways() ? NULL : "it has no two ways to end that may overlap";
}

static void end_twice(unsigned way, unsigned other) {
    unsigned *rival = lc_new(sizeof *rival);
    *rival = other;
    runtime_fixture *fixture = runtime_install(0, runtime_judge_hooks);
    runtime_add_hooks(fixture, lc_shape("hooks", 1, 2), NULL);
    lc_spawn("rival", end_as_well, rival);
    end_process(fixture, way);
}

static void two_ways_at_once(void) {
    const unsigned way = end_pick("end", contested_ways());
    end_twice(way, end_pick("and", rivals_of(way)));
}

static void two_exits(void) { end_twice(END_EXIT, END_LIBC_EXIT); }

static void short_at_the_start(void) {
    const unsigned way = end_pick("end", END_ORDERLY);
    runtime_fixture *fixture = runtime_plan(0, runtime_judge_hooks);
    const lc_runtime_config config = {0};
    if (!runtime_ops()->install(&config)) {
        if ((way & END_SIGNAL) && lc_variant("install is", "repeated|given up") == 1) {
            end_process(fixture, way);
        }
        lc_faults_enabled(false);
        LC_CHECK(runtime_ops()->install(&config), "install succeeds when nothing stands in its way",
                 "it failed again");
    }
    runtime_try_add(runtime_new_hook(fixture, NULL));
    lc_faults_enabled(false);
    runtime_add_hooks(fixture, 1, NULL);
    end_process(fixture, way);
}

/* A thread that waits for the end must not take any wakeup for it. */
static void after_a_while(void) {
    const unsigned way = end_pick("end", END_ORDERLY);
    runtime_fixture *fixture = runtime_install(0, runtime_judge_hooks);
    runtime_add_hooks(fixture, 1, NULL);
    lc_faults_enabled(true);
    lc_sleep(lc_short_time());
    end_process(fixture, way);
}

LC_RULE(.id = "runtime.orderly", .level = LC_PROMISED,
        .statement = "Exit, SIGINT, SIGTERM and the last normal thread's end each run every hook "
                     "once, also when they come together and while other threads live.",
        .source = "JCiP 7.4.1",
        .reason = "Cleanup that runs twice frees twice, and cleanup in a signal handler deadlocks "
                  "on whatever lock the interrupted thread holds.",
        .mend = "Let the handler only wake a thread. The first to ask runs the hooks, and later "
                "ones wait for it.",
        .scenarios = {
            {"one-way", one_way, .effort = RUNTIME_EFFORT},
            {"together", two_ways_at_once,
             .needs = {.unless = unless_contested, .no_limits = LC_OWNER_THREAD_ONLY},
             .effort = 2 * RUNTIME_EFFORT},
            {"no-thread", one_way, .needs = {.no_limits = LC_ABORTS_ON_NO_THREAD},
             .faults = "no-thread", .needs_fault = true, .effort = RUNTIME_EFFORT},
            {"after-a-while", after_a_while, .faults = "eintr spurious-wakeup", .effort = 8},
            {"two-exits", two_exits,
             .needs = {.operations = "exit",
                       .promises = LC_HOOKS_AT_EXIT | LC_HOOKS_EXITS_MAY_RACE},
             .effort = RUNTIME_EFFORT},
            {"short-at-the-start", short_at_the_start, .needs = {.promises = LC_REPORTS_SHORTAGE},
             .faults = "no-thread no-memory", .effort = RUNTIME_EFFORT},
        });
