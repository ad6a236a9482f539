/* The adapter of a thread pool. Fill in one LC_POOL_ADAPTER and give the file to `lastcall run`. */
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

typedef struct lc_task lc_task;

LC_API void lc_task_run(void *task);
/* Reports a task that the pool handed back without running it. */
LC_API void lc_task_returned(void *task);

typedef struct lc_pool_config {
    unsigned workers;
    size_t capacity; /* waiting tasks: at least 1, or LC_UNBOUNDED */
} lc_pool_config;

typedef enum lc_submit_result {
    LC_ACCEPTED,
    LC_REJECTED, /* it will never run */
    LC_UNSURE    /* an error was reported, yet it may still run */
} lc_submit_result;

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
} lc_pool_adapter;

#define LC_POOL_ADAPTER(...) LC_ADAPTER_("pool", lc_pool_adapter, __VA_ARGS__)

#endif
