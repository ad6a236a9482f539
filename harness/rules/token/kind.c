#include "harness/rules/token/fixture/fixture.h"

static const lc_operation operations[] = {
    LC_REQUIRED(lc_token_adapter, create),          LC_REQUIRED(lc_token_adapter, cancel),
    LC_REQUIRED(lc_token_adapter, is_cancelled),    LC_REQUIRED(lc_token_adapter, destroy),
    LC_OPTIONAL(lc_token_adapter, reason),          LC_OPTIONAL(lc_token_adapter, create_child),
    LC_OPTIONAL(lc_token_adapter, create_timed),    LC_OPTIONAL(lc_token_adapter, remaining),
    LC_OPTIONAL(lc_token_adapter, checkpoint),      LC_OPTIONAL(lc_token_adapter, sleep),
    LC_OPTIONAL(lc_token_adapter, start_thread),    LC_OPTIONAL(lc_token_adapter, interrupt),
    LC_OPTIONAL(lc_token_adapter, finish_thread),   LC_OPTIONAL(lc_token_adapter, add_callback),
    LC_OPTIONAL(lc_token_adapter, remove_callback), {0},
};

static const lc_flag_name promises[] = {
    LC_FLAG_NAME(LC_TOKEN_REMOVAL_WAITS), LC_FLAG_NAME(LC_TOKEN_CALLBACKS_MAY_CALL), {0}};

static const char *validate(void) {
    if (!token_adapter()->add_callback != !token_adapter()->remove_callback) {
        return "it has only one of add_callback and remove_callback: add the other";
    }
    return caller_threads_problem(CALLER_THREADS(token_adapter()));
}

LC_KIND(.name = "token", .summary = "cancellation tokens and deadlines",
        .adapter_size = sizeof(lc_token_adapter), .operations = operations, .promises = promises,
        .validate = validate);
