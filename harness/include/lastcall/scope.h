/* The adapter of a cleanup scope, also known as a defer stack, an exit stack or a resource pool. */
#ifndef LASTCALL_SCOPE_H
#define LASTCALL_SCOPE_H

#include <lastcall/adapter.h>

#define LC_SCOPE_CLOSE_REPEATS LC_PROMISE(0)   /* close may be called again */
#define LC_SCOPE_CLOSE_OVERLAPS LC_PROMISE(1)  /* also by several threads at once */
#define LC_SCOPE_REPORTS_CLEANUP LC_PROMISE(2) /* close returns the error of a cleanup */
/*
 * Calls may come out of turn. After the close a defer runs its cleanup at once, and a hand_over
 * does nothing. Destroy closes a scope that is open.
 */
#define LC_SCOPE_LOSES_NOTHING LC_PROMISE(3)

/* A cleanup or a body. It throws only in the forms that the adapter declares. */
typedef int (*lc_scope_action)(void *argument);

typedef struct lc_scope_adapter {
    const char *name;
    lc_flags promises;
    lc_flags limits;

    /* NULL means that it failed. */
    void *(*create)(void);
    /* If it returns false, it has either run the cleanup or left the resource to the caller. */
    bool (*defer)(void *scope, lc_scope_action cleanup, void *resource);
    /* Releases everything. `error` is how the work ended; it returns the first error, or 0. */
    int (*close)(void *scope, int error);
    /* Frees a scope that was closed. */
    void (*destroy)(void *scope);

    /* The rest is optional. */

    /* Instead of close: runs the body, then closes however it ended. An exception is an error. */
    int (*run)(void *scope, lc_scope_action body, void *argument);
    /* Gives up a deferred resource without releasing it. */
    void (*hand_over)(void *scope, lc_scope_action cleanup, void *resource);
    /* After a close: how many errors followed the first. */
    size_t (*suppressed)(void *scope);

    unsigned throws;      /* the LC_THROW_ forms that `run` survives from the body */
    unsigned hook_throws; /* those that `close` survives from a cleanup */
} lc_scope_adapter;

#define LC_SCOPE_ADAPTER(...) LC_ADAPTER_("scope", lc_scope_adapter, __VA_ARGS__)

#endif
