/*
 * The adapter of code that runs shutdown hooks when the process ends. Each run has a process of its
 * own. It needs `install`, `add_hook`, and one way to end: `exit`, `leave` or an LC_HOOKS_AT_ flag.
 */
#ifndef LASTCALL_RUNTIME_H
#define LASTCALL_RUNTIME_H

#include <lastcall/adapter.h>

/* Promises switch rules on. Declare what the runtime's documentation says, and no more. */
#define LC_HOOKS_AT_EXIT LC_PROMISE(0)        /* libc's exit runs the hooks */
#define LC_HOOKS_AT_SIGINT LC_PROMISE(1)      /* the signal runs them and ends the process */
#define LC_HOOKS_AT_SIGTERM LC_PROMISE(2)     /* likewise */
#define LC_HOOKS_TIMED LC_PROMISE(3)          /* install heeds `limit_ns` */
#define LC_HOOKS_ANY_TIME LC_PROMISE(4)       /* add_hook may be called during the shutdown */
#define LC_HOOKS_EXITS_MAY_RACE LC_PROMISE(5) /* its `exit` may come beside one call of libc's */

typedef struct lc_exit_hook lc_exit_hook;

/* Non-zero if the hook threw LC_THROW_ERROR. */
LC_API int lc_exit_hook_run(void *hook);
/* Call it where the runtime tells its user which hook it has cut off. */
LC_API void lc_exit_hook_overran(const char *name);

typedef struct lc_runtime_config {
    int64_t limit_ns; /* how long a hook may take; 0 is no limit */
} lc_runtime_config;

typedef enum lc_daemon_status {
    LC_START_NORMAL,
    LC_START_DAEMON,
    LC_START_INHERITING /* as the thread that starts it */
} lc_daemon_status;

typedef struct lc_runtime_adapter {
    const char *name;
    lc_flags promises;
    lc_flags limits;

    /* Called once, before any other thread starts. False if it failed. */
    bool (*install)(const lc_runtime_config *config);
    /* False if the hook is refused. The name outlives the process. */
    bool (*add_hook)(lc_exit_hook *hook, const char *name);

    /* The rest is optional. */

    /* These three do not return. Several threads may call `exit` at once. */
    void (*exit)(int status); /* runs the hooks and ends the process */
    void (*halt)(int status); /* ends the process and runs none */
    void (*leave)(void); /* ends the installing thread; the last normal thread's end runs them */

    /* Like add_hook. `uses` is NULL, or names an earlier service that must stop after this one. */
    bool (*add_service)(lc_exit_hook *stop, const char *name, const char *uses);
    /* Starts a thread that nobody joins. False if it failed. */
    bool (*start_thread)(void (*body)(void *), void *argument, lc_daemon_status status);

    unsigned throws; /* the LC_THROW_ forms that it survives from a hook */

    /* For a runtime that interrupts a hook which it cuts off: whether the calling one is. */
    bool (*interrupted)(void);
    /* True if the hook has not started and never will. With LC_HOOKS_ANY_TIME it may come late. */
    bool (*remove_hook)(lc_exit_hook *hook);
} lc_runtime_adapter;

#define LC_RUNTIME_ADAPTER(...) LC_ADAPTER_("runtime", lc_runtime_adapter, __VA_ARGS__)

#endif
