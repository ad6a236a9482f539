/*
 * The adapter of synchronisers, plain or interruptible. Fill in the groups that you have: a lock,
 * its conditions, a semaphore, a value latch. A create that fails returns NULL.
 */
#ifndef LASTCALL_SYNC_H
#define LASTCALL_SYNC_H

#include <lastcall/blocking.h>

typedef struct lc_sync_adapter {
    const char *name;
    lc_flags promises; /* this kind has none */
    lc_flags limits;

    /* See blocking.h. With them, `lock`, `acquire` and `wait` must answer an interrupt. */
    void *(*start_thread)(lc_thread_body body, void *argument);
    void (*interrupt)(void *thread);
    void (*finish_thread)(void *thread);

    void *(*create_lock)(void);
    void (*destroy_lock)(void *lock);
    lc_call_result (*lock)(void *lock);
    void (*unlock)(void *lock); /* on the thread that holds it */

    void *(*create_semaphore)(unsigned permits);
    void (*destroy_semaphore)(void *semaphore);
    lc_call_result (*acquire)(void *semaphore);
    lc_call_result (*acquire_within)(void *semaphore, int64_t timeout_ns); /* optional */
    void (*release)(void *semaphore); /* on any thread; never beyond the permits it began with */

    void *(*create_latch)(void);
    void (*destroy_latch)(void *latch);
    void (*set_value)(void *latch, void *value);            /* the value is never NULL */
    lc_call_result (*get_value)(void *latch, void **value); /* waits until it is set */

    /* Optional, for a lock. A timeout of 0 makes it a try. */
    lc_call_result (*lock_within)(void *lock, int64_t timeout_ns);

    /* A condition of a lock. The calls on it come with that lock held, and return with it held. */
    void *(*create_condition)(void *lock);
    void (*destroy_condition)(void *condition);
    lc_call_result (*wait)(void *condition, void *lock); /* may wake for no reason */
    lc_call_result (*wait_within)(void *condition, void *lock, int64_t timeout_ns); /* optional */
    void (*signal)(void *condition, void *lock);
    void (*broadcast)(void *condition, void *lock); /* optional */
} lc_sync_adapter;

#define LC_SYNC_ADAPTER(...) LC_ADAPTER_("sync", lc_sync_adapter, __VA_ARGS__)

#endif
