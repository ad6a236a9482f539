#include "harness/rules/runtime/fixture/fixture.h"

static void add_late(void *hook) {
    lc_expect("add_hook returns during the shutdown");
    runtime_try_add(hook);
    lc_expect(NULL);
}

static void add_the_last(lc_exit_hook *hook) {
    runtime_fixture *fixture = hook->fixture;
    add_late(&fixture->hooks[fixture->hook_count - 1]);
}

static void added_by_a_hook(void) {
    runtime_fixture *fixture = runtime_install(0, runtime_judge_hooks);
    runtime_add_hooks(fixture, lc_shape("other hooks", 0, 1), NULL);
    runtime_add_hooks(fixture, 1, add_the_last);
    runtime_new_hook(fixture, NULL);
    end_process(fixture, end_pick("end", END_ORDERLY));
}

static void added_by_a_thread(void) {
    runtime_fixture *fixture = runtime_install(0, runtime_judge_hooks);
    runtime_add_hooks(fixture, lc_shape("other hooks", 0, 2), NULL);
    lc_spawn("latecomer", add_late, runtime_new_hook(fixture, NULL));
    end_process(fixture, end_pick("end", END_ORDERLY));
}

/* The process may end before the call returns, so the hook is owed nothing from its start. */
static void remove_late(void *argument) {
    lc_exit_hook *hook = argument;
    lc_add(&hook->accepted, -1);
    lc_expect("remove_hook returns during the shutdown");
    const bool is_removed = runtime_ops()->remove_hook(hook);
    lc_expect(NULL);
    lc_add(is_removed ? &hook->refused : &hook->accepted, 1);
}

static void removed_by_a_thread(void) {
    runtime_fixture *fixture = runtime_install(0, runtime_judge_hooks);
    runtime_add_hooks(fixture, lc_shape("hooks", 1, 2), NULL);
    lc_spawn("remover", remove_late, &fixture->hooks[0]);
    end_process(fixture, end_pick("end", END_ORDERLY));
}

LC_RULE(.id = "runtime.late-hook", .level = LC_PROMISED,
        .statement = "A hook that is added during the shutdown either runs or is refused. One that "
                     "is removed does not run.",
        .source = "JDK", .reason = "Its owner counts on cleanup that never comes.",
        .mend = "Mark the shutdown and take the list under the lock that add_hook takes, and "
                "release it before the hooks run.",
        .needs = {.promises = LC_HOOKS_ANY_TIME},
        .scenarios = {
            {"by-hook", added_by_a_hook, .effort = RUNTIME_EFFORT},
            {"by-thread", added_by_a_thread, .needs = {.no_limits = LC_OWNER_THREAD_ONLY},
             .effort = 2 * RUNTIME_EFFORT},
            {"removed", removed_by_a_thread,
             .needs = {.operations = "remove_hook", .no_limits = LC_OWNER_THREAD_ONLY},
             .effort = RUNTIME_EFFORT},
        });
