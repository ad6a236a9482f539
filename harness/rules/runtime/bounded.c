#include "harness/rules/runtime/fixture/fixture.h"

/* Far more than a limit for each hook, and than any grace that a runtime may add. */
#define LATE_NS (30 * LC_SECONDS)

static void get_stuck(lc_exit_hook *hook) {
    lc_sleep(LATE_NS);
    LC_CHECK(!lc_time_is_exact(), "a stuck hook is cut off at the limit",
             "the process still waited for %s 30 s later, with a limit of %lld ms", hook->name,
             (long long)(hook->fixture->limit_ns / LC_MS));
    runtime_wait_for_ever(hook->fixture, "a stuck hook is cut off at the limit");
}

/* A runtime that runs hooks in turn may leave out those behind the stuck one. */
static void judge(void *state, int wait_status) {
    (void)wait_status;
    const runtime_fixture *fixture = state;
    for (unsigned i = 0; i < fixture->hook_count; i++) {
        const lc_exit_hook *hook = &fixture->hooks[i];
        if (hook->body == get_stuck && lc_count(&hook->named) > 0) {
            lc_exercised();
        } else if (hook->body == get_stuck && !fixture->timers_misfire) {
            LC_CHECK(lc_count(&hook->starts) == 0, "a hook that is cut off is named",
                     "the process ended without naming %s", hook->name);
        }
    }
}

static void one_hook_sticks(void) {
    runtime_fixture *fixture = runtime_install(lc_short_time(), judge);
    runtime_add_hooks(fixture, lc_shape("hooks before", 0, 1), NULL);
    runtime_add_hooks(fixture, 1, get_stuck);
    runtime_add_hooks(fixture, lc_shape("hooks after", 0, 1), NULL);
    end_process(fixture, end_pick("end", END_ORDERLY));
}

static void await_interrupt(lc_exit_hook *hook) {
    while (!runtime_ops()->interrupted()) {
        lc_sleep(lc_short_time() / 8);
    }
    lc_add(&hook->fixture->work_left, 1);
}

/* It stops last, which keeps the process alive. */
static void look_at_stuck_hook(lc_exit_hook *service) {
    runtime_fixture *fixture = service->fixture;
    if (lc_count(&fixture->hooks[1].named) > 0 && lc_count(&fixture->hooks[1].starts) > 0) {
        LC_CHECK(lc_await_for(&fixture->work_left, 1, lc_short_time() / 2) || !lc_time_is_exact(),
                 "a hook that is cut off is interrupted", "%s was not", fixture->hooks[1].name);
        lc_exercised();
    }
}

static void judge_nothing(void *fixture, int wait_status) {
    (void)fixture;
    (void)wait_status;
}

static void stuck_hook_listens(void) {
    runtime_fixture *fixture = runtime_install(lc_short_time(), judge_nothing);
    lc_exit_hook *last = runtime_new_hook(fixture, look_at_stuck_hook);
    lc_exit_hook *stuck = runtime_new_hook(fixture, await_interrupt);
    runtime_ops()->add_service(last, last->name, NULL);
    runtime_ops()->add_service(stuck, stuck->name, last->name);
    end_process(fixture, end_pick("end", END_ORDERLY));
}

LC_RULE(.id = "runtime.bounded", .level = LC_PROMISED,
        .statement =
            "A stuck hook is named, and cut off at the limit, by an interrupt if there are any.",
        .source = "Ops",
        .reason = "A process that never ends is killed by its supervisor, with no word of why.",
        .mend = "Run hooks on other threads, wait for them with a deadline, and report by name "
                "those that miss it.",
        .needs = {.promises = LC_HOOKS_TIMED},
        .scenarios = {{"stuck", one_hook_sticks, .effort = RUNTIME_EFFORT},
                      {"listening", stuck_hook_listens,
                       .needs = {.operations = "interrupted add_service", .control = true},
                       .effort = 5}});
