/* A thread that makes one blocking call into the target. The kinds of blocking.h share it. */
#ifndef HARNESS_RULES_COMMON_CALLER_H
#define HARNESS_RULES_COMMON_CALLER_H

#include "harness/rules/scenario.h"

#include <lastcall/blocking.h>

/* All NULL if the target has no threads of its own; lastcall's then stand in. */
typedef struct caller_threads {
    void *(*start)(lc_thread_body body, void *argument);
    void (*interrupt)(void *thread);
    void (*finish)(void *thread);
} caller_threads;

#define CALLER_THREADS(adapter) \
    ((caller_threads){(adapter)->start_thread, (adapter)->interrupt, (adapter)->finish_thread})

/* How early a wait may end, for coarse clocks and rounding. */
#define CALLER_CLOCK_SLACK (20 * LC_MS)

typedef lc_call_result (*caller_call)(void *argument);

typedef struct caller {
    caller_threads threads;
    caller_call call;
    void *argument;
    void *thread;
    lc_actor *actor;
    lc_counter started, allowed, returned, dismissed;
    /* Published by `returned`. */
    lc_call_result result;
    int64_t took_ns;
} caller;

/* When something is done to a call. */
typedef enum caller_moment { CALLER_BLOCKED, CALLER_RACING, CALLER_NOT_YET_IN } caller_moment;

/* A shape: any of the three. */
caller_moment caller_any_moment(void);

/* Returns with the thread running, and held back before the call. */
caller *caller_hold(caller_threads threads, caller_call call, void *argument);
/* Lets the call begin. Saying so twice is harmless. */
void caller_allow(caller *self);
/* Brings a held caller to the moment. Act, then call caller_allow or caller_await. */
void caller_reach(caller *self, caller_moment moment);
void caller_interrupt(caller *self, caller_moment moment);
bool caller_returned(const caller *self);
lc_call_result caller_await(caller *self, const char *expected);
/* The thread lives until this, so that an interrupt never meets one that has ended. */
void caller_finish(caller *self);

/* Whether a sleep of lc_long_time() ran its course because time was not exact, and proves nothing.
 */
bool caller_outslept(const caller *self);

/* Such as "LC_CALL_DONE", for messages. */
const char *caller_result_name(lc_call_result result);
/* Fails unless the call returned `wanted`. */
void caller_check(const char *expected, const char *call, lc_call_result result,
                  lc_call_result wanted);
/* Returns what a create or a start returned, and fails if that is NULL. */
void *caller_made(void *made, const char *operation) __attribute__((returns_nonnull));
/* For a kind's `validate`. */
const char *caller_threads_problem(caller_threads threads);

#endif
