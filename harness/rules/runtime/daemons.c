#include "harness/rules/runtime/fixture/fixture.h"

static void start(void (*body)(void *), runtime_fixture *fixture, lc_daemon_status status) {
    LC_CHECK(runtime_ops()->start_thread(body, fixture, status),
             "a thread starts when nothing stands in its way", "start_thread failed");
}

static void work(void *argument) {
    runtime_fixture *fixture = argument;
    lc_sleep(lc_short_time());
    LC_CHECK(lc_count(&fixture->hooks[0].starts) == 0, "hooks wait for the last normal thread",
             "they began while one still ran");
    lc_add(&fixture->work_left, -1);
}

static void idle(void *fixture) {
    runtime_wait_for_ever(fixture, "the process ends though a daemon lives");
}

static void start_worker(void *fixture) { start(work, fixture, LC_START_INHERITING); }

static void start_idler(void *argument) {
    runtime_fixture *fixture = argument;
    /* Once the shutdown has begun a runtime may refuse, which delays nothing either. */
    runtime_ops()->start_thread(idle, fixture, LC_START_INHERITING);
}

static void judge(void *state, int wait_status) {
    const runtime_fixture *fixture = state;
    LC_CHECK(lc_count(&fixture->work_left) == 0, "the process lives while a normal thread does",
             "it ended under one");
    runtime_judge_hooks(state, wait_status);
}

static void leave_threads_behind(void) {
    runtime_fixture *fixture = runtime_install(0, judge);
    runtime_add_hooks(fixture, 1, NULL);
    unsigned normal = lc_variant("normal thread", "none|direct|inheriting");
    unsigned daemon = lc_variant("daemon", "none|direct|inheriting");
    if (normal) {
        lc_add(&fixture->work_left, 1);
        start(normal == 1 ? work : start_worker, fixture, LC_START_NORMAL);
    }
    if (daemon) {
        start(daemon == 1 ? idle : start_idler, fixture, LC_START_DAEMON);
    }
    end_process(fixture, END_LEAVE);
}

LC_RULE(.id = "runtime.daemons", .level = LC_PROMISED,
        .statement = "Normal threads delay the process's end, daemons never do, and a new thread "
                     "inherits the status of the one that starts it.",
        .source = "JCiP 7.4.2",
        .reason = "Either a housekeeping thread keeps the process alive, or real work is cut off.",
        .mend = "Count normal threads from before they start until they end, and wait for those "
                "alone.",
        .needs = {.operations = "start_thread leave"},
        .scenarios = {{"leave", leave_threads_behind, .effort = RUNTIME_EFFORT}});
