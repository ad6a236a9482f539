#include "harness/rules/runtime/fixture/fixture.h"

static const char *unless_survives_throws(void) {
    return runtime_ops()->throws ? NULL : "`throws` lists no form of throw that it survives";
}

static void hooks_throw(void) {
    runtime_fixture *fixture = runtime_install(0, runtime_judge_hooks);
    runtime_add_hooks(fixture, lc_shape("hooks", 2, 3), NULL);
    end_process(fixture, end_pick("end", END_ORDERLY));
}

LC_RULE(.id = "runtime.hook-throws", .level = LC_PROMISED,
        .statement = "One hook's throw stops no other hook.", .source = "JCiP 7.4.1",
        .reason = "One library's failed cleanup costs every other library its own.",
        .mend = "Report the error and go on. Give each hook a thread if hooks may end theirs.",
        .needs = {.unless = unless_survives_throws},
        .scenarios = {{"throw", hooks_throw, .faults = "hook-throws", .needs_fault = true,
                       .effort = RUNTIME_EFFORT}});
