/*
 * The adapter of a thread pool. Fill in one LC_POOL_ADAPTER and give the file to `lastcall run`.
 * Only `create`, `submit` and `destroy` are required; each further field switches more rules on.
 */
#ifndef LASTCALL_POOL_H
#define LASTCALL_POOL_H

#include <lastcall/adapter.h>

/* Promises switch rules on. Declare what the pool's documentation says, and no more. */
#define LC_DESTROY_DRAINS LC_PROMISE(0)         /* destroy first runs every accepted task */
#define LC_DESTROY_JOINS LC_PROMISE(1)          /* its threads are gone when destroy returns */
#define LC_RETURNS_DROPPED LC_PROMISE(2)        /* unrun tasks go to lc_task_returned */
#define LC_REJECTS_AFTER_SHUTDOWN LC_PROMISE(3) /* submit may race or follow a shutdown */
#define LC_BOUNDED LC_PROMISE(4)                /* no more than `capacity` tasks wait */
#define LC_FIFO LC_PROMISE(5)                   /* tasks start in the order of submission */
#define LC_TASKS_MAY_SUBMIT LC_PROMISE(6)       /* a task may submit to its own pool */
#define LC_GROWS LC_PROMISE(7)                  /* create heeds `max_workers`, `keep_alive_ns` */
#define LC_RETIRES_ALL LC_PROMISE(8)            /* create heeds `all_retire`, `keep_alive_ns` */
#define LC_COUNTS_PERMITS LC_PROMISE(9)         /* create heeds `permits` */
#define LC_TELLS_WHY LC_PROMISE(10)             /* each task's fate goes to lc_task_event */
#define LC_GROWS_EAGERLY LC_PROMISE(11) /* like LC_GROWS, but as soon as no worker is idle */
#define LC_HANDS_OFF LC_PROMISE(12)     /* create takes a `capacity` of 0 */
#define LC_DESTROY_FREES_SUBMITTERS LC_PROMISE(13) /* it may come while they wait for room */
#define LC_COMPLETES LC_PROMISE(14)                /* completion callbacks call lc_task_completed */
#define LC_COLLECTS_IN_ORDER LC_PROMISE(15)        /* `collect` keeps the order of submission */
#define LC_RELEASES_TASKS LC_PROMISE(16)           /* a task's destructor calls lc_task_release */
#define LC_TASKS_MAY_DESTROY LC_PROMISE(17)        /* a task may destroy its own pool */
#define LC_SURVIVES_FORK LC_PROMISE(18)            /* a forked child may submit, and destroy */
#define LC_SURVIVES_EXIT LC_PROMISE(19)            /* the process may exit without destroying it */

/* Limits beyond those of adapter.h. */
#define LC_NEEDS_WAITER LC_LIMIT(8) /* tasks may not start until a caller is in wait_idle */
#define LC_OWN_SIZE LC_LIMIT(9)     /* it decides for itself how many workers it has */

/* ---- Tasks ---- */

typedef struct lc_task lc_task;

LC_API void lc_task_run(void *task);
/* The same, for pools that take an error from a task: non-zero if it threw LC_THROW_ERROR. */
LC_API int lc_task_call(void *task);
/* Reports a task that the pool handed back without running it. */
LC_API void lc_task_returned(void *task);
/* Zeroed, aligned room for the adapter, such as a handle to cancel by. It outlives the pool. */
LC_API void *lc_task_data(void *task);
#define LC_TASK_DATA_SIZE 256
/* The body of the callback that says that a task has run. Not for one that never did. */
LC_API void lc_task_completed(void *task);
/*
 * Submit gives the adapter one reference. Giving up the last one runs the task's destructor, which
 * may lock or submit. A rejected task needs no release.
 */
LC_API void lc_task_retain(void *task);
LC_API void lc_task_release(void *task);

#ifdef __cplusplus
/* A callable that takes over submit's reference, like a lambda that captures a shared_ptr. */
class lc_task_closure {
  public:
    explicit lc_task_closure(lc_task *task) noexcept : task_(task) {}
    lc_task_closure(const lc_task_closure &other) noexcept : task_(other.task_) {
        if (task_ != nullptr) {
            lc_task_retain(task_);
        }
    }
    lc_task_closure(lc_task_closure &&other) noexcept : task_(other.task_) {
        other.task_ = nullptr;
    }
    lc_task_closure &operator=(lc_task_closure other) noexcept {
        lc_task *const replaced = task_;
        task_ = other.task_;
        other.task_ = replaced;
        return *this;
    }
    ~lc_task_closure() {
        if (task_ != nullptr) {
            lc_task_release(task_);
        }
    }
    void operator()() const { lc_task_run(task_); }

  private:
    lc_task *task_;
};
#endif

/* An accepted task gets one of the first six. A task that was cut short returns no error. */
typedef enum lc_event {
    LC_EVENT_COMPLETED,
    LC_EVENT_FAILED,        /* it threw */
    LC_EVENT_CANCELLED,     /* by `cancel` */
    LC_EVENT_DEADLINE,      /* its time from `submit_timed` ran out */
    LC_EVENT_SHUTDOWN,      /* an abrupt stop interrupted it */
    LC_EVENT_DROPPED,       /* an abrupt stop or a saturation policy took it off the queue */
    LC_EVENT_CLEANUP_FAILED /* its after hook threw; comes besides or instead of COMPLETED */
} lc_event;

LC_API void lc_task_event(void *task, lc_event event);

/* ---- Hooks ---- */

#define LC_HOOK_NEW_THREAD 1U   /* in the thread factory, which fails if this returns non-zero */
#define LC_HOOK_WORKER_START 2U /* on a new worker, before its first task */
#define LC_HOOK_BEFORE 4U
#define LC_HOOK_AFTER 8U
#define LC_HOOK_UNCAUGHT 16U /* a task threw */
#define LC_HOOK_REJECTED 32U
#define LC_HOOK_TERMINATED 64U

typedef struct lc_hooks lc_hooks;

/* The body of every hook. BEFORE and AFTER need the `task`. It may throw, as a task may. */
LC_API int lc_hook_call(lc_hooks *hooks, unsigned hook, void *task);

/* ---- The pool ---- */

/* What submit does when the queue is full. A discarded task may count as accepted or rejected. */
#define LC_FULL_BLOCKS 1U
#define LC_FULL_ABORTS 2U /* rejects the task */
#define LC_FULL_CALLER_RUNS 4U
#define LC_FULL_DISCARDS 8U
#define LC_FULL_DISCARDS_OLDEST 16U

typedef struct lc_pool_config {
    unsigned workers;
    size_t capacity; /* waiting tasks, or LC_UNBOUNDED; 0 only with LC_HANDS_OFF */

    /* The rest is zero unless the adapter declares support, and zero leaves the feature off. */
    lc_hooks *hooks;       /* install the hooks, and pass this to lc_hook_call */
    unsigned when_full;    /* one LC_FULL_ policy; zero is any that discards nothing */
    unsigned max_workers;  /* add workers up to this many */
    int64_t keep_alive_ns; /* added workers retire after idling this long */
    bool all_retire;       /* so do the first `workers` */
    unsigned permits;      /* submit blocks while this many accepted tasks have not ended */
    bool keeps_results;    /* `collect` will be called for each task */
} lc_pool_config;

#define LC_PRIORITIES 3 /* from 0 up; the highest starts first */

typedef enum lc_submit_result {
    LC_ACCEPTED,
    LC_REJECTED, /* it will never run */
    LC_UNSURE    /* an error was reported, yet it may still run */
} lc_submit_result;

typedef enum lc_cancel_result {
    LC_CANCEL_REFUSED, /* nothing changed */
    LC_CANCEL_REMOVED, /* it has not started, and never will */
    LC_CANCEL_ASKED,   /* if it starts or still runs, it finds itself `interrupted` */
    LC_CANCEL_OVER     /* it may have run, but does not now and will not later */
} lc_cancel_result;

typedef struct lc_pool_adapter {
    const char *name;
    lc_flags promises;
    lc_flags limits;

    /* NULL means that it failed and left nothing behind. */
    void *(*create)(const lc_pool_config *config);
    /* May block. */
    lc_submit_result (*submit)(void *pool, lc_task *task);
    /* Stops and frees, with or without an earlier shutdown. No outside call overlaps it. */
    void (*destroy)(void *pool);

    /* The rest is optional. */

    /* Returns once the accepted tasks have ended. */
    void (*wait_idle)(void *pool);
    /* Begins a graceful stop and returns. The handle stays valid. */
    void (*shutdown)(void *pool);
    /* True once the pool has stopped and no task runs. */
    bool (*await_termination)(void *pool, int64_t timeout_ns);
    bool (*resize)(void *pool, unsigned workers);

    /* Abrupt stops drop the waiting tasks and, if there is `interrupted`, interrupt the others. */
    void (*shutdown_now)(void *pool); /* begins one and returns; the handle stays valid */
    void (*destroy_now)(void *pool);  /* instead of destroy: waits for running tasks, and frees */
    void (*abandon)(void *pool);      /* instead of destroy: the pool frees itself later */
    /* Graceful stop, wait, abrupt stop, wait; each wait at most so long. True if it terminated. */
    bool (*stop_within)(void *pool, int64_t timeout_ns);
    /* After termination: whether it lists the task as interrupted by the abrupt stop. */
    bool (*was_cut_short)(void *pool, lc_task *task);

    /* These two take a task for which submit has returned LC_ACCEPTED. */
    lc_cancel_result (*cancel)(void *pool, lc_task *task); /* may wait for it to end */
    bool (*await_task)(void *pool, lc_task *task); /* waits for its end; false if it refuses to */
    /* Like submit. Once the time is up, the task is interrupted or never starts. */
    lc_submit_result (*submit_timed)(void *pool, lc_task *task, int64_t timeout_ns);

    /* Whether the calling task is asked to stop. Asking changes nothing. */
    bool (*interrupted)(void);
    /* For pools whose interrupts belong to threads. All three work on any thread. */
    void (*clear_interrupt)(void);
    void *(*current_thread)(void); /* valid while that thread lives */
    void (*interrupt)(void *thread);

    void (*pause)(void *pool); /* tasks submitted from now on do not start until `resume` */
    void (*resume)(void *pool);
    void (*prestart)(void *pool); /* starts all `workers` without waiting for tasks */
    void (*seal)(void *pool);     /* from now on resize refuses */

    unsigned throws;      /* the LC_THROW_ forms that it survives from a task */
    unsigned hooks;       /* the LC_HOOK_ points that it has */
    unsigned hook_throws; /* the LC_THROW_ forms that it survives from a hook */
    unsigned when_full;   /* the LC_FULL_ policies that it has */

    const char *forbids; /* see adapter.h */

    lc_submit_result (*submit_ranked)(void *pool, lc_task *task, unsigned priority);
    /* Waits for a result and returns its task. It is called only while one is still to come. */
    lc_task *(*collect)(void *pool);

    /* Groups of tasks. Give all four or none. */
    void *(*create_group)(void *pool); /* NULL if it fails */
    lc_submit_result (*submit_to_group)(void *group, lc_task *task);
    void (*wait_group)(void *group);    /* returns once the group's accepted tasks have ended */
    void (*destroy_group)(void *group); /* after a last wait, and before the pool ends */
} lc_pool_adapter;

#define LC_POOL_ADAPTER(...) LC_ADAPTER_("pool", lc_pool_adapter, __VA_ARGS__)

#endif
