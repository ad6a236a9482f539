#include "harness/rules/pool/fixture/fixture.h"

#define REQUIRED(field) LC_REQUIRED(lc_pool_adapter, field)
#define OPTIONAL(field) LC_OPTIONAL(lc_pool_adapter, field)

static const lc_operation operations[] = {
    REQUIRED(create),
    REQUIRED(submit),
    REQUIRED(destroy),
    OPTIONAL(wait_idle),
    OPTIONAL(shutdown),
    OPTIONAL(await_termination),
    OPTIONAL(resize),
    OPTIONAL(shutdown_now),
    OPTIONAL(destroy_now),
    OPTIONAL(abandon),
    OPTIONAL(stop_within),
    OPTIONAL(was_cut_short),
    OPTIONAL(cancel),
    OPTIONAL(await_task),
    OPTIONAL(submit_timed),
    OPTIONAL(interrupted),
    OPTIONAL(clear_interrupt),
    OPTIONAL(current_thread),
    OPTIONAL(interrupt),
    OPTIONAL(pause),
    OPTIONAL(resume),
    OPTIONAL(prestart),
    OPTIONAL(seal),
    {0},
};

static const lc_flag_name promises[] = {
    LC_FLAG_NAME(LC_DESTROY_DRAINS),   LC_FLAG_NAME(LC_DESTROY_JOINS),
    LC_FLAG_NAME(LC_RETURNS_DROPPED),  LC_FLAG_NAME(LC_REJECTS_AFTER_SHUTDOWN),
    LC_FLAG_NAME(LC_BOUNDED),          LC_FLAG_NAME(LC_FIFO),
    LC_FLAG_NAME(LC_TASKS_MAY_SUBMIT), LC_FLAG_NAME(LC_GROWS),
    LC_FLAG_NAME(LC_RETIRES_ALL),      LC_FLAG_NAME(LC_COUNTS_PERMITS),
    LC_FLAG_NAME(LC_TELLS_WHY),        {0},
};

static const lc_flag_name limits[] = {LC_FLAG_NAME(LC_NEEDS_WAITER), {0}};

static const char *validate(void) {
    const lc_pool_adapter *adapter = pool_adapter();
    if (lc_limited(LC_NEEDS_WAITER) && !adapter->wait_idle) {
        return "it declares LC_NEEDS_WAITER, so no task would run without `wait_idle`; add that";
    }
    if (!adapter->pause != !adapter->resume) {
        return "it has only one of `pause` and `resume`; add the other";
    }
    if (adapter->interrupt &&
        !(adapter->current_thread && adapter->interrupted && adapter->clear_interrupt)) {
        return "`interrupt` needs `current_thread`, `interrupted` and `clear_interrupt`; add them";
    }
    if (adapter->seal && !adapter->resize) {
        return "it has `seal` but no `resize` to refuse; add `resize` or drop `seal`";
    }
    if (adapter->hook_throws && !adapter->hooks) {
        return "it sets `hook_throws` but no `hooks`; list the LC_HOOK_ points that it has";
    }
    return NULL;
}

LC_KIND(.name = "pool", .summary = "thread pools and executors",
        .adapter_size = sizeof(lc_pool_adapter), .operations = operations, .promises = promises,
        .limits = limits, .validate = validate, .symptoms = pool_symptoms,
        .diagnose = pool_diagnose);
