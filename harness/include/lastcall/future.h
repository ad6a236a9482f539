/*
 * The adapter of a library of futures. The first five operations are required, and each further
 * field switches more rules on. Any thread may call them, unless the limits say otherwise.
 */
#ifndef LASTCALL_FUTURE_H
#define LASTCALL_FUTURE_H

#include <lastcall/blocking.h>

/* No more than `workers` tasks are under way, and the others wait their turn. */
#define LC_FUTURE_QUEUES LC_PROMISE(0)
/* A cancel settles any unsettled future before it returns, even while the task runs. */
#define LC_FUTURE_CANCELS_AT_ONCE LC_PROMISE(1)

/* A limit beyond those of adapter.h: one waiter at a time, and only one gets the outcome. */
#define LC_FUTURE_ONE_GET LC_LIMIT(8)

typedef struct lc_future_task lc_future_task;

/* Runs a task. Returns 0 with `*result` set, or throws in one of the adapter's `throws`. */
LC_API int lc_future_task_call(void *task, void **result);
/* The task's own cancel action. It may throw in one of the adapter's `hook_throws`. */
LC_API int lc_future_task_cancel(void *task);
/* The body of the workers' uncaught handler, if they have one. */
LC_API void lc_future_uncaught(void *observer);

typedef struct lc_future_config {
    unsigned workers; /* at least so many tasks can run at once */
    void *observer;   /* for lc_future_uncaught */
} lc_future_config;

typedef struct lc_future_value {
    void *result; /* with LC_CALL_DONE */
    int error;    /* with LC_CALL_FAILED: what the task returned; any value for other throws */
} lc_future_value;

typedef enum lc_future_cancel_result {
    LC_FUTURE_REFUSED,   /* nothing changed */
    LC_FUTURE_ASKED,     /* it may yet settle in any way; also for a cancel that tells nothing */
    LC_FUTURE_CANCELLED, /* it settles as cancelled, though the task may be under way */
    LC_FUTURE_REMOVED    /* so does this, and the task has not started and never will */
} lc_future_cancel_result;

typedef struct lc_future_adapter {
    const char *name;
    lc_flags promises;
    lc_flags limits;

    /* Whatever runs the tasks. Any pointer but NULL will do for a library that needs nothing. */
    void *(*create)(const lc_future_config *config);
    /* Returns a future, or NULL if it refuses the task. It may block, or run the task itself. */
    void *(*submit)(void *executor, lc_future_task *task);
    /* LC_CALL_DONE, LC_CALL_FAILED or LC_CALL_CANCELLED; or LC_CALL_INTERRUPTED. */
    lc_call_result (*get)(void *future, lc_future_value *value);
    /* The last call on a future, after it has settled. */
    void (*release)(void *future);
    /* After every release. A cancelled task may still be queued, or be about to end. */
    void (*destroy)(void *executor);

    /* The rest is optional. */

    /* Like get, or LC_CALL_TIMED_OUT. Zero and less do not wait; INT64_MAX is a very long time. */
    lc_call_result (*get_within)(void *future, int64_t timeout_ns, lc_future_value *value);

    /* Either may wait for the task to end. */
    lc_future_cancel_result (*cancel)(void *future); /* leaves a running task alone */
    lc_future_cancel_result (*cancel_interrupting)(void *future);
    /* Whether the calling task is asked to stop. Asking changes nothing. */
    bool (*interrupted)(void);

    bool (*is_done)(void *future);      /* it has settled */
    bool (*is_cancelled)(void *future); /* it has settled, or will, as cancelled */

    /* Like submit, and cancel_interrupting then calls lc_future_task_cancel. */
    void *(*submit_with_action)(void *executor, lc_future_task *task);

    /*
     * These submit, wait, and cancel what is left, with an interrupt if there is `interrupted`.
     * Each may return LC_CALL_TIMED_OUT or LC_CALL_INTERRUPTED.
     */
    lc_call_result (*timed_run)(void *executor, lc_future_task *task, int64_t timeout_ns,
                                lc_future_value *value);
    /* LC_CALL_DONE once all have ended. */
    lc_call_result (*invoke_all)(void *executor, lc_future_task *const *tasks, size_t count,
                                 int64_t timeout_ns);
    /* LC_CALL_DONE with the result of one that did not throw. */
    lc_call_result (*invoke_any)(void *executor, lc_future_task *const *tasks, size_t count,
                                 int64_t timeout_ns, lc_future_value *value);

    /* See blocking.h. Give them if an interrupt ends get and the three calls above. */
    void *(*start_thread)(lc_thread_body body, void *argument);
    void (*interrupt)(void *thread);
    void (*finish_thread)(void *thread);

    unsigned throws;      /* the LC_THROW_ forms that a future carries from its task */
    unsigned hook_throws; /* those that it survives from a cancel action */
} lc_future_adapter;

#define LC_FUTURE_ADAPTER(...) LC_ADAPTER_("future", lc_future_adapter, __VA_ARGS__)

#endif
