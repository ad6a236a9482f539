#include "harness/rules/thread/fixture/fixture.h"

#define OPTIONAL(field) LC_OPTIONAL(lc_thread_adapter, field)

static const lc_operation operations[] = {
    LC_REQUIRED(lc_thread_adapter, start_thread),
    OPTIONAL(interrupt),
    LC_REQUIRED(lc_thread_adapter, finish_thread),
    OPTIONAL(interrupted),
    OPTIONAL(clear_interrupt),
    OPTIONAL(is_interrupted),
    OPTIONAL(sleep),
    OPTIONAL(join),
    OPTIONAL(sleep_uninterruptibly),
    OPTIONAL(join_uninterruptibly),
    OPTIONAL(create_monitor),
    OPTIONAL(destroy_monitor),
    OPTIONAL(lock),
    OPTIONAL(unlock),
    OPTIONAL(wait),
    OPTIONAL(signal),
    OPTIONAL(start_handled),
    OPTIONAL(set_default_handler),
    OPTIONAL(timed_run),
    OPTIONAL(create_runner),
    OPTIONAL(destroy_runner),
    {0},
};

static const lc_flag_name promises[] = {
    LC_FLAG_NAME(LC_THREAD_WAKE_CLEARS),
    LC_FLAG_NAME(LC_THREAD_PRINTS_UNCAUGHT),
    LC_FLAG_NAME(LC_THREAD_TIMED_RUN_INTERRUPTS),
    {0},
};

static const char *validate(void) {
    const lc_thread_adapter *const target = thread_adapter();
    if (target->wait != NULL && !(target->create_monitor && target->destroy_monitor &&
                                  target->lock && target->unlock && target->signal)) {
        return "`wait` needs create_monitor, destroy_monitor, lock, unlock and signal: add them";
    }
    if ((target->create_runner == NULL) != (target->destroy_runner == NULL)) {
        return "create_runner and destroy_runner come together: give both or neither";
    }
    if (lc_promises(LC_THREAD_WAKE_CLEARS) && !target->interrupted && !target->clear_interrupt) {
        return "LC_THREAD_WAKE_CLEARS cannot be checked: add `interrupted` or `clear_interrupt`";
    }
    return NULL;
}

LC_KIND(.name = "thread", .summary = "threads with interruption, uncaught handlers and timed runs",
        .adapter_size = sizeof(lc_thread_adapter), .operations = operations, .promises = promises,
        .validate = validate);
