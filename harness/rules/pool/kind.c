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
    OPTIONAL(submit_ranked),
    OPTIONAL(collect),
    OPTIONAL(create_group),
    OPTIONAL(submit_to_group),
    OPTIONAL(wait_group),
    OPTIONAL(destroy_group),
    {0},
};

static const lc_flag_name promises[] = {
    LC_FLAG_NAME(LC_DESTROY_DRAINS),
    LC_FLAG_NAME(LC_DESTROY_JOINS),
    LC_FLAG_NAME(LC_RETURNS_DROPPED),
    LC_FLAG_NAME(LC_REJECTS_AFTER_SHUTDOWN),
    LC_FLAG_NAME(LC_BOUNDED),
    LC_FLAG_NAME(LC_FIFO),
    LC_FLAG_NAME(LC_TASKS_MAY_SUBMIT),
    LC_FLAG_NAME(LC_GROWS),
    LC_FLAG_NAME(LC_RETIRES_ALL),
    LC_FLAG_NAME(LC_COUNTS_PERMITS),
    LC_FLAG_NAME(LC_TELLS_WHY),
    LC_FLAG_NAME(LC_GROWS_EAGERLY),
    LC_FLAG_NAME(LC_HANDS_OFF),
    LC_FLAG_NAME(LC_DESTROY_FREES_SUBMITTERS),
    LC_FLAG_NAME(LC_COMPLETES),
    LC_FLAG_NAME(LC_COLLECTS_IN_ORDER),
    LC_FLAG_NAME(LC_RELEASES_TASKS),
    LC_FLAG_NAME(LC_TASKS_MAY_DESTROY),
    LC_FLAG_NAME(LC_SURVIVES_FORK),
    LC_FLAG_NAME(LC_SURVIVES_EXIT),
    {0},
};

static const lc_flag_name limits[] = {
    LC_FLAG_NAME(LC_NEEDS_WAITER), LC_FLAG_NAME(LC_OWN_SIZE), {0}};

_Static_assert(COUNT_OF(operations) <= MAX_OPERATIONS, "a contract has a bit for each");

static lc_flags implied_limits(void) { return lc_limited(LC_OWN_SIZE) ? LC_MAY_SERIALISE : 0; }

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
    if ((!!adapter->create_group + !!adapter->submit_to_group + !!adapter->wait_group +
         !!adapter->destroy_group) %
            4 !=
        0) {
        return "groups need `create_group`, `submit_to_group`, `wait_group` and `destroy_group`; "
               "give all four or none";
    }
    if (lc_promises(LC_COLLECTS_IN_ORDER) && !adapter->collect) {
        return "it promises LC_COLLECTS_IN_ORDER but has no `collect`; add that or drop the "
               "promise";
    }
    return NULL;
}

LC_KIND(.name = "pool", .summary = "thread pools and executors",
        .adapter_size = sizeof(lc_pool_adapter), .operations = operations, .promises = promises,
        .limits = limits, .validate = validate, .implied_limits = implied_limits,
        .contract = {offsetof(lc_pool_adapter, forbids), "shutdown|shutdown_now|stop_within",
                     "submit|await_termination after shutdown|shutdown_now|stop_within"},
        .symptoms = pool_symptoms, .diagnose = pool_diagnose);
