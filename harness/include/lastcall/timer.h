/*
 * The adapter of a service that runs callbacks later, once or periodically, on threads of its own.
 * Only `create`, `schedule` and `destroy` are required. Any thread may make any call.
 */
#ifndef LASTCALL_TIMER_H
#define LASTCALL_TIMER_H

#include <lastcall/adapter.h>

#define LC_TIMER_MONOTONIC LC_PROMISE(0)          /* setting the wall clock moves no timer */
#define LC_TIMER_CALLBACKS_MAY_CALL LC_PROMISE(1) /* one may schedule, and cancel itself too */

/* A limit beyond those of adapter.h: a periodic callback may start while it is still running. */
#define LC_TIMER_MAY_OVERLAP LC_LIMIT(8)

typedef struct lc_timer lc_timer;

/* The body of a timer's callback. */
LC_API void lc_timer_run(void *timer);
/* The same, for services that take an error from it: non-zero if it threw LC_THROW_ERROR. */
LC_API int lc_timer_call(void *timer);
/* Zeroed, aligned room for the adapter, such as a handle to cancel by. It outlives the service. */
LC_API void *lc_timer_data(void *timer);
#define LC_TIMER_DATA_SIZE 256

typedef struct lc_timer_config {
    unsigned workers; /* threads that run callbacks, if the service lets its user choose */
} lc_timer_config;

typedef enum lc_timer_cancel_result {
    LC_TIMER_REFUSED, /* nothing changed */
    LC_TIMER_ASKED,   /* a call that was already due may still come, but no later one */
    LC_TIMER_OVER     /* its callback is not running on another thread, and never starts again */
} lc_timer_cancel_result;

typedef struct lc_timer_adapter {
    const char *name;
    lc_flags promises;
    lc_flags limits;

    /* NULL means that it failed and left nothing behind. */
    void *(*create)(const lc_timer_config *config);
    /* Times are whole milliseconds. False if it refuses; the callback then never runs. */
    bool (*schedule)(void *service, lc_timer *timer, int64_t delay_ns);
    /* Ends all timers, waits for running callbacks, and frees. No outside call overlaps it. */
    void (*destroy)(void *service);

    /* The rest is optional. */

    /* At a fixed rate, or with a fixed delay between the calls. */
    bool (*schedule_periodic)(void *service, lc_timer *timer, int64_t delay_ns, int64_t period_ns);
    /* At most once for a timer that was accepted, also after it has fired. It may wait. */
    lc_timer_cancel_result (*cancel)(void *service, lc_timer *timer);
    /* Like destroy, but the handle stays valid. Other calls may overlap and follow it. */
    void (*stop)(void *service);

    unsigned throws;       /* the LC_THROW_ forms that it survives from a callback */
    int64_t resolution_ns; /* a timer may be off by so much; 0 means one millisecond */
    const char *forbids;   /* see adapter.h */
} lc_timer_adapter;

#define LC_TIMER_ADAPTER(...) LC_ADAPTER_("timer", lc_timer_adapter, __VA_ARGS__)

#endif
