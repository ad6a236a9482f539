/*
 * The adapter of one long-running function. lastcall runs it again and again on a thread of its
 * own, and cancels it at each step in turn. Give `run`, and at least one way to cancel it: `flag`,
 * `signal`, `cancel` or LC_STOPS_ON_PTHREAD_CANCEL. A request uses all the ways that are given.
 */
#ifndef LASTCALL_TASK_H
#define LASTCALL_TASK_H

#include <lastcall/adapter.h>

#define LC_STOPS_ON_PTHREAD_CANCEL LC_PROMISE(0) /* its thread may be cancelled */
#define LC_ATOMIC_OUTPUT LC_PROMISE(1)           /* it replaces lc_task_output() all at once */
#define LC_BEARS_STUCK_IO LC_PROMISE(2)          /* it responds even if a disk or peer hangs */

/* It can miss a signal, so whoever cancels it keeps signalling until it ends. */
#define LC_NEEDS_REPEATED_SIGNAL LC_LIMIT(8)
/* A request that comes before the work has begun has no effect, so it is made again. */
#define LC_EARLY_CANCEL_IS_VOID LC_LIMIT(9)

/* Paths for this run: a folder, empty at first, and a file in it. */
LC_API const char *lc_task_folder(void);
LC_API const char *lc_task_output(void);
/* Call it as each side effect starts that a cancel should prevent. Cleaning up is not one. */
LC_API void lc_task_effect(const char *what);
/* Call it where the task learns of the request. Reading `flag` counts by itself. */
LC_API void lc_task_saw_cancel(void);
/* With LC_EARLY_CANCEL_IS_VOID, call it if you can tell from where on a request must count. */
LC_API void lc_task_began(void);

typedef enum lc_task_result {
    LC_TASK_DONE,
    LC_TASK_CANCELLED, /* it tells its caller of the request */
    LC_TASK_FAILED     /* any other error */
} lc_task_result;

typedef enum lc_task_shown { LC_SHOWS_NOTHING, LC_SHOWS_PART, LC_SHOWS_ALL } lc_task_shown;

typedef struct lc_task_flag {
    void *address;
    size_t size;
} lc_task_flag;

/* For a static bool or integer, atomic or not, in which 0 means "carry on". */
#define LC_FLAG(variable) \
    { (void *)&(variable), sizeof(variable) }

typedef struct lc_task_adapter {
    const char *name;
    lc_flags promises;
    lc_flags limits;

    /* `state` is what `create` returned, or NULL. It need not end unless it is cancelled. */
    lc_task_result (*run)(void *state);

    /* The rest is optional. */

    /* lastcall clears it before each run. It sets it too, unless your `cancel` or handler must. */
    lc_task_flag flag;
    /* Sent to the task's thread. Install your handler in `create`, or lastcall installs one. */
    int signal;
    /* Called once, on another thread, at any time between `create` and `destroy`. */
    void (*cancel)(void *state);
    /* Whether the request still stands. Called on the task's thread, after `run` and `cancel`. */
    bool (*is_cancelled)(void *state);

    /* Called on the task's thread before each run, with no faults. It may return NULL. */
    void *(*create)(void);
    /* Called once that thread has ended. */
    void (*destroy)(void *state);

    /* How much others can see of work that must be all or nothing. Called before `destroy`. */
    lc_task_shown (*inspect)(void *state);
    /* Whether this is a complete output. Needed only if outputs differ from run to run. */
    bool (*is_whole)(const char *contents, size_t size);

    /* What may pass between a request and the end of `run`. 0 sets no bound. */
    unsigned max_effects; /* calls of lc_task_effect */
    unsigned max_steps;   /* memory accesses, and calls that lock, wait or do I/O */
    int64_t max_delay_ns; /* time spent waiting */
} lc_task_adapter;

#define LC_TASK_ADAPTER(...) LC_ADAPTER_("task", lc_task_adapter, __VA_ARGS__)

#endif
