#include "harness/rules/future/fixture/fixture.h"

#define REQUIRED(field) LC_REQUIRED(lc_future_adapter, field)
#define OPTIONAL(field) LC_OPTIONAL(lc_future_adapter, field)

static const lc_operation operations[] = {
    REQUIRED(create),
    REQUIRED(submit),
    REQUIRED(get),
    REQUIRED(release),
    REQUIRED(destroy),
    OPTIONAL(get_within),
    OPTIONAL(cancel),
    OPTIONAL(cancel_interrupting),
    OPTIONAL(interrupted),
    OPTIONAL(is_done),
    OPTIONAL(is_cancelled),
    OPTIONAL(submit_with_action),
    OPTIONAL(timed_run),
    OPTIONAL(invoke_all),
    OPTIONAL(invoke_any),
    OPTIONAL(start_thread),
    OPTIONAL(interrupt),
    OPTIONAL(finish_thread),
    {0},
};

static const lc_flag_name promises[] = {
    LC_FLAG_NAME(LC_FUTURE_QUEUES),
    LC_FLAG_NAME(LC_FUTURE_CANCELS_AT_ONCE),
    {0},
};

static const lc_flag_name limits[] = {LC_FLAG_NAME(LC_FUTURE_ONE_GET), {0}};

static const char *validate(void) {
    const lc_future_adapter *const target = future_adapter();
    if (target->submit_with_action != NULL && target->cancel_interrupting == NULL) {
        return "nothing would call the action of submit_with_action: add cancel_interrupting";
    }
    if (lc_promises(LC_FUTURE_CANCELS_AT_ONCE) && !future_can_cancel()) {
        return "LC_FUTURE_CANCELS_AT_ONCE cannot be checked: add cancel or cancel_interrupting";
    }
    return caller_threads_problem(CALLER_THREADS(target));
}

static const lc_symptom symptoms[] = {
    {.name = "unwanted task goes on",
     .summary = "A task goes on after the call that wanted it has given up",
     .shown_by = "a* task that is no longer wanted is *"},
    {.name = "outcome changes",
     .summary = "A future's outcome changes after it was settled",
     .advice = "Settle it in one step under its lock, and only if it is still unsettled.",
     .shown_by =
         "get on a cancelled future returns|every waiter wakes with the future's one outcome"},
    {0},
};

LC_KIND(.name = "future", .summary = "futures, their cancellation, and calls that wait for many",
        .adapter_size = sizeof(lc_future_adapter), .operations = operations, .promises = promises,
        .limits = limits, .validate = validate, .symptoms = symptoms);
