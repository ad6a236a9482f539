/*
 * A thread pool. Tasks start by priority, and then in the order of submission. A new task gets a
 * new worker while there are fewer than the core size, else a place in the queue, else a new worker
 * up to the maximum, else the saturation policy decides. A worker that a throw has ended is
 * replaced.
 *
 * Any thread may make any call, tasks and hooks too, unless its comment says otherwise.
 */
#ifndef LCR_EXECUTOR_H
#define LCR_EXECUTOR_H

#include <lcr/future.h>
#include <lcr/queue.h>
#include <lcr/thread.h>

LCR_BEGIN_DECLS

typedef struct lcr_executor lcr_executor;

/* ---- Configuration ---- */

/* A capacity: no task waits, so one is accepted only if a worker is free or can be added. */
#define LCR_HAND_OFF (SIZE_MAX - 1)

/* What happens to a task that finds no room. After a stop, every policy refuses it. */
typedef enum lcr_saturation {
    LCR_FULL_BLOCK,         /* waits for room; refuses the executor's own tasks, lest all wait */
    LCR_FULL_ABORT,         /* refuses it */
    LCR_FULL_CALLER_RUNS,   /* runs it, with its hooks, on the submitting thread */
    LCR_FULL_DISCARD,       /* accepts it and drops it */
    LCR_FULL_DISCARD_OLDEST /* drops the oldest task of the lowest priority instead */
} lcr_saturation;

typedef enum lcr_event_kind {
    LCR_EVENT_TASK_ENDED,     /* once for every accepted task, before its cleanup */
    LCR_EVENT_TASK_REJECTED,  /* `error` is the status that the submitter gets */
    LCR_EVENT_CLEANUP_FAILED, /* a task's cleanup or its after hook threw */
    LCR_EVENT_HOOK_FAILED,    /* the worker_start, rejected or terminated hook threw */
    LCR_EVENT_SHUTDOWN,
    LCR_EVENT_SHUTDOWN_NOW,
    LCR_EVENT_TERMINATED
} lcr_event_kind;

typedef struct lcr_event {
    lcr_event_kind kind;
    void *argument;      /* the task's, if there is one; a failed cleanup may have freed it */
    lcr_outcome outcome; /* of LCR_EVENT_TASK_ENDED */
    int error;
} lcr_event;

/*
 * All are optional, and are called with no lock held. `argument` is the task's. The executor
 * survives a hook's throw and tells `observe` of it or, lacking that, the uncaught handler.
 */
typedef struct lcr_executor_hooks {
    void *context;
    /* On each new worker. If it ends the thread, the replacement starts without it. */
    int (*worker_start)(void *context);
    /* On the task's thread. A throw fails the task, and skips it and `after`. */
    int (*before)(void *context, void *argument);
    /* On the task's thread. If `error` is LCR_EXITED, it must not end that thread again. */
    int (*after)(void *context, void *argument, int error);
    /* On the submitting thread. */
    int (*rejected)(void *context, void *argument);
    /* Once, after the last task and before any wait for termination returns. */
    int (*terminated)(void *context);
    /* On many threads at once. It must not throw. */
    void (*observe)(void *context, const lcr_event *event);
} lcr_executor_hooks;

/*
 * Starts a worker as lcr_thread_start does. The executor is locked meanwhile, so the factory must
 * not call it, wait for the new thread, or end its own.
 */
typedef lcr_status (*lcr_thread_factory)(void *context, lcr_thread **thread,
                                         const lcr_thread_options *options, lcr_guest body,
                                         void *argument);

/* Zero is the default of every field, but one of the two sizes must be set. */
typedef struct lcr_executor_config {
    unsigned core_size;
    unsigned max_size;     /* default: core_size */
    int64_t keep_alive_ns; /* workers beyond the core retire after idling this long */
    bool core_retires;     /* so do the core workers */
    bool grows_eagerly;    /* adds a worker, up to the maximum, before it lets a task wait */
    lcr_saturation when_full;
    size_t capacity;            /* waiting tasks, LCR_HAND_OFF, or by default LCR_UNBOUNDED */
    lcr_thread_options threads; /* names get a number; daemon status is inherited at creation */
    lcr_thread_factory factory;
    void *factory_context;
    lcr_executor_hooks hooks;
} lcr_executor_config;

/* Starts no thread yet. Fails with LCR_INVALID or LCR_NO_MEMORY. */
lcr_status lcr_executor_create(lcr_executor **executor, const lcr_executor_config *config);
/*
 * Stops gracefully, waits whatever interrupts come, joins the workers and frees. Only the
 * executor's own tasks, and submitters that wait for room, may still be calling it. On a worker it
 * does not wait. Takes NULL.
 */
void lcr_executor_destroy(lcr_executor *executor);
/* Instead of destroy, when a task may be stuck: stops abruptly and leaves it to free itself. */
void lcr_executor_abandon(lcr_executor *executor);

/* ---- Work ---- */

/*
 * LCR_OK: the task, which is copied, is accepted and will get one outcome. Otherwise it never runs
 * and its cleanup is not called: LCR_CLOSED after a stop, LCR_REJECTED without room, LCR_NO_MEMORY,
 * LCR_INVALID, or why not even one worker could start. Only a wait for room heeds the deadline and
 * is a checkpoint. A task's throw goes to its thread's uncaught handler.
 */
lcr_status lcr_executor_execute(lcr_executor *executor, const lcr_task *task,
                                lcr_deadline deadline);
/* The same for a future that was not started before. A refused one can be submitted again. */
lcr_status lcr_executor_submit(lcr_executor *executor, lcr_future *future, lcr_deadline deadline);
/* LCR_OK once no accepted task is left. A task of this executor gets LCR_INVALID. */
lcr_status lcr_executor_wait_idle(lcr_executor *executor, lcr_deadline deadline);

/* ---- Control ---- */

/* Starts the core workers now. LCR_CLOSED after a stop, or why one could not start. */
lcr_status lcr_executor_prestart(lcr_executor *executor);
/*
 * The sizes are as in the configuration. Surplus workers retire between tasks. LCR_INVALID for bad
 * sizes, LCR_REJECTED if sealed, LCR_CLOSED after a stop. A worker that cannot start now is tried
 * again at the next submission.
 */
lcr_status lcr_executor_resize(lcr_executor *executor, unsigned core_size, unsigned max_size);
/* Fixes the sizes for good, for an executor that is shared with other code. */
void lcr_executor_seal(lcr_executor *executor);
/* No task starts until resume or a stop. Meanwhile LCR_FULL_CALLER_RUNS refuses. */
void lcr_executor_pause(lcr_executor *executor);
void lcr_executor_resume(lcr_executor *executor);

/* ---- Stopping. Stops may repeat, overlap and escalate. ---- */

/* Refuses new tasks and lets the accepted ones finish. Does not wait. */
void lcr_executor_shutdown(lcr_executor *executor);
/*
 * Also interrupts the workers, and drops the waiting tasks: their cleanups run here, in their
 * order, and their futures are cancelled. Returns how many it took off the queue. Does not wait.
 */
size_t lcr_executor_shutdown_now(lcr_executor *executor);
/* LCR_OK once it has stopped and all tasks and hooks are over. Its own tasks get LCR_INVALID. */
lcr_status lcr_executor_await_termination(lcr_executor *executor, lcr_deadline deadline);
/*
 * Stops gracefully and waits up to `graceful_ns`, then abruptly and waits up to `abrupt_ns`.
 * LCR_OK if it terminated, LCR_TIMED_OUT if tasks are stuck, LCR_INVALID on its own tasks, which
 * skip the waits. An interrupt ends the first wait, and is pending again afterwards.
 */
lcr_status lcr_executor_stop(lcr_executor *executor, int64_t graceful_ns, int64_t abrupt_ns);

/* ---- Inspection ---- */

typedef enum lcr_executor_state {
    LCR_EXECUTOR_RUNNING,
    LCR_EXECUTOR_DRAINING,
    LCR_EXECUTOR_STOPPING,
    LCR_EXECUTOR_TERMINATING, /* the terminated hook runs */
    LCR_EXECUTOR_TERMINATED
} lcr_executor_state;

/* One consistent view: accepted = queued + active + the sum of ended. */
typedef struct lcr_executor_stats {
    lcr_executor_state state;
    unsigned workers;
    size_t queued;
    size_t active; /* tasks that are running or being cleaned up */
    uint64_t accepted;
    uint64_t rejected;
    uint64_t ended[LCR_TASK_OUTCOMES];
    uint64_t failed_cleanups;
    uint64_t failed_hooks;
    uint64_t threads_started;
    uint64_t failed_thread_starts;
} lcr_executor_stats;

lcr_executor_stats lcr_executor_get_stats(lcr_executor *executor);

/* Gets a task's argument. The executor is locked meanwhile, so it must not call it or throw. */
typedef void (*lcr_task_visitor)(void *context, void *argument);

/* Visits the tasks on the workers, such as those that a bounded stop gave up on. */
void lcr_executor_each_running(lcr_executor *executor, lcr_task_visitor visit, void *context);
/* Visits the tasks that an abrupt stop interrupted. Some may have finished all the same. */
void lcr_executor_each_cut_short(lcr_executor *executor, lcr_task_visitor visit, void *context);

LCR_END_DECLS

#endif
