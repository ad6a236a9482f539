#include "harness/rules/runtime/fixture/fixture.h"

static const char *validate(void) {
    if (end_offered(END_ORDERLY) == 0) {
        return "nothing ends the process: fill in `exit` or `leave`, or promise an LC_HOOKS_AT_ "
               "flag";
    }
    return NULL;
}

static const lc_operation operations[] = {
    LC_REQUIRED(lc_runtime_adapter, install),      LC_REQUIRED(lc_runtime_adapter, add_hook),
    LC_OPTIONAL(lc_runtime_adapter, exit),         LC_OPTIONAL(lc_runtime_adapter, halt),
    LC_OPTIONAL(lc_runtime_adapter, leave),        LC_OPTIONAL(lc_runtime_adapter, add_service),
    LC_OPTIONAL(lc_runtime_adapter, start_thread), LC_OPTIONAL(lc_runtime_adapter, interrupted),
    LC_OPTIONAL(lc_runtime_adapter, remove_hook),  {0},
};

static const lc_flag_name promises[] = {
    LC_FLAG_NAME(LC_HOOKS_AT_EXIT),    LC_FLAG_NAME(LC_HOOKS_AT_SIGINT),
    LC_FLAG_NAME(LC_HOOKS_AT_SIGTERM), LC_FLAG_NAME(LC_HOOKS_TIMED),
    LC_FLAG_NAME(LC_HOOKS_ANY_TIME),   LC_FLAG_NAME(LC_HOOKS_EXITS_MAY_RACE),
    LC_FLAG_NAME(LC_REPORTS_SHORTAGE), {0},
};

static const lc_symptom symptoms[] = {
    {.name = "halt runs hooks",
     .summary = "An abrupt end runs the hooks, or waits for them",
     .shown_by = "an abrupt end runs no hook|halt ends the process though a hook is stuck"},
    {0},
};

LC_KIND(.name = "runtime", .summary = "shutdown hooks, signals and daemons at the process's end",
        .adapter_size = sizeof(lc_runtime_adapter), .operations = operations, .promises = promises,
        .validate = validate, .symptoms = symptoms);
