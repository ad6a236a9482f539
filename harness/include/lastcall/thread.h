/* The adapter of a thread library: interruption, uncaught errors and timed runs. */
#ifndef LASTCALL_THREAD_H
#define LASTCALL_THREAD_H

#include <lastcall/blocking.h>

#define LC_THREAD_WAKE_CLEARS LC_PROMISE(0) /* returning LC_CALL_INTERRUPTED clears the status */
#define LC_THREAD_PRINTS_UNCAUGHT LC_PROMISE(1) /* with no handler, a throw is told on stderr */
#define LC_THREAD_TIMED_RUN_INTERRUPTS LC_PROMISE(2) /* a task that is late is interrupted */

/*
 * The body of an uncaught handler. `error` is what the thread's body returned, or any non-zero
 * value for another form of throw. It may throw in turn.
 */
LC_API int lc_handler_call(void *handler, int error);

typedef struct lc_thread_adapter {
    const char *name;
    lc_flags promises;
    lc_flags limits;

    /* See blocking.h. Here `interrupt` alone may be left out. */
    void *(*start_thread)(lc_thread_body body, void *argument);
    void (*interrupt)(void *thread);
    void (*finish_thread)(void *thread);

    /* The rest is optional. */

    bool (*interrupted)(void);            /* reads the calling thread's status */
    bool (*clear_interrupt)(void);        /* reads and clears it */
    bool (*is_interrupted)(void *thread); /* reads another thread's */

    /* Each returns LC_CALL_DONE or LC_CALL_INTERRUPTED. */
    lc_call_result (*sleep)(int64_t duration_ns);
    lc_call_result (*join)(void *thread); /* finish_thread still follows */

    /* These two run to their end whatever happens, and leave an interrupt pending. */
    void (*sleep_uninterruptibly)(int64_t duration_ns);
    void (*join_uninterruptibly)(void *thread);

    /* A lock with one condition. `wait` and `signal` are called with the lock held. */
    void *(*create_monitor)(void);
    void (*destroy_monitor)(void *monitor);
    void (*lock)(void *monitor);
    void (*unlock)(void *monitor);
    lc_call_result (*wait)(void *monitor); /* may wake for no reason; returns holding the lock */
    void (*signal)(void *monitor);

    /* Like start_thread, with a handler for this thread's throw. */
    void *(*start_handled)(lc_thread_body body, void *argument, void *handler);
    /* A NULL handler removes it. */
    void (*set_default_handler)(void *handler);

    /*
     * Runs the task for at most so long. LC_CALL_DONE; LC_CALL_TIMED_OUT; or LC_CALL_FAILED if it
     * could not start, or if it threw, which sets `*error` as for a handler.
     */
    lc_call_result (*timed_run)(void *runner, lc_thread_body task, void *argument,
                                int64_t timeout_ns, int *error);
    /* For a timed_run that needs an executor or a timer. Without them `runner` is NULL. */
    void *(*create_runner)(void);
    void (*destroy_runner)(void *runner); /* may wait for the task */

    unsigned throws;      /* the LC_THROW_ forms that it survives from a body or a timed task */
    unsigned hook_throws; /* those that it survives from an uncaught handler */
} lc_thread_adapter;

#define LC_THREAD_ADAPTER(...) LC_ADAPTER_("thread", lc_thread_adapter, __VA_ARGS__)

#endif
