#include "harness/rules/runtime/fixture/fixture.h"

#include <signal.h>
#include <unistd.h>

static void judge(void *state, int wait_status) {
    (void)wait_status;
    const runtime_fixture *fixture = state;
    for (unsigned i = 0; i < fixture->hook_count; i++) {
        LC_CHECK(lc_count(&fixture->hooks[i].starts) == 0, "an abrupt end runs no hook", "%s ran",
                 fixture->hooks[i].name);
    }
    lc_exercised();
}

static void end_abruptly(void) {
    runtime_fixture *fixture = runtime_install(0, judge);
    runtime_add_hooks(fixture, lc_shape("hooks", 1, 2), NULL);
    lc_add(&fixture->lock_released, 1);
    lc_expect("the process ends");
    if (lc_variant("end", "halt|SIGKILL") == 0) {
        runtime_ops()->halt(END_STATUS);
        lc_fail("halt does not return", "it returned");
    }
    kill(getpid(), SIGKILL);
    runtime_wait_for_ever(fixture, "SIGKILL ends the process");
}

static void judge_ended(void *fixture, int wait_status) {
    (void)fixture;
    (void)wait_status;
    lc_exercised();
}

static void get_stuck(lc_exit_hook *hook) { runtime_wait_for_ever(hook->fixture, NULL); }

static void halt_once_stuck(void *argument) {
    lc_exit_hook *hook = argument;
    lc_await(&hook->starts, 1, NULL);
    lc_expect("halt ends the process though a hook is stuck");
    runtime_ops()->halt(END_STATUS);
}

static const char *unless_threads_may_live(void) {
    return end_offered(END_ORDERLY & ~END_LEAVE) ? NULL : "it has no end but `leave`";
}

static void halt_during_shutdown(void) {
    runtime_fixture *fixture = runtime_install(0, judge_ended);
    runtime_add_hooks(fixture, 1, get_stuck);
    lc_spawn("halter", halt_once_stuck, &fixture->hooks[0]);
    end_process(fixture, end_pick("end", END_ORDERLY & ~END_LEAVE));
}

LC_RULE(.id = "runtime.abrupt", .level = LC_PROMISED,
        .statement = "Halt and SIGKILL run no hook, and halt waits for none.", .source = "JCiP 7.4",
        .reason = "Halt is the way out when state is corrupt or a hook is stuck.",
        .mend = "Call _exit, not exit, and take no lock on the way.",
        .needs = {.operations = "halt"},
        .scenarios = {
            {"halt", end_abruptly, .effort = RUNTIME_EFFORT / 2},
            {"stuck-hook", halt_during_shutdown,
             .needs = {.unless = unless_threads_may_live, .no_limits = LC_OWNER_THREAD_ONLY},
             .effort = RUNTIME_EFFORT / 2},
        });
