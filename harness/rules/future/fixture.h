/*
 * What the future rules share.
 *
 * A call may run a task itself or wait for one to end, so a task that holds its thread gives way
 * after a while. A scenario makes the hold firm once no call that may lawfully block is left.
 */
#ifndef HARNESS_RULES_FUTURE_FIXTURE_H
#define HARNESS_RULES_FUTURE_FIXTURE_H

#include "harness/rules/thread/caller.h"

#include <lastcall/future.h>

#define FUTURE_MOST_TASKS 4
#define FUTURE_ANY_CANCEL "cancel|cancel_interrupting"
/* How late a timed call may return. */
#define FUTURE_GRACE LC_SECONDS

typedef enum future_habit {
    FUTURE_BRIEF,
    FUTURE_DEAF,     /* holds its thread until it is released */
    FUTURE_LISTENING /* or until it is interrupted */
} future_habit;

typedef struct future_trial future_trial;

/* Plain fields are set before the task is submitted; `future` before others get to see it. */
struct lc_future_task {
    future_trial *trial;
    int number;
    future_habit habit;
    bool may_throw;                       /* it is a point of the fault task-throws */
    bool needs_action;                    /* it is deaf until its cancel action has run */
    void (*at_end)(lc_future_task *task); /* optional; called on its thread */
    void *future;

    lc_counter starts, ends, threw;
    lc_counter interrupts; /* how often it found itself interrupted */
    lc_counter actions;
    lc_counter released, firmness;
    lc_counter cancel_answers[LC_FUTURE_REMOVED + 1];
    lc_counter outcomes_taken;
};

struct future_trial {
    void *executor;
    unsigned throw_form, action_throw_form; /* set before the first task */
    int count;
    lc_future_task tasks[FUTURE_MOST_TASKS];
    lc_counter uncaught;
    lc_counter worker_halted;
    bool halts_only_at_calls; /* a short sweep, which meets most defects long before the full one */
    _Atomic uint64_t callers; /* a bit for each thread that has waited in the target */
};

static inline const lc_future_adapter *future_adapter(void) { return lc_adapter(); }

/* ---- task.c ---- */

lc_future_task *future_new_task(future_trial *trial, future_habit habit);
/* Has a task throw where the fault task-throws strikes, if the adapter carries throws. */
void future_let_throw(lc_future_task *task);
/* Waits for the task's start. False, and the run not applicable, if it does not come. */
bool future_await_start(lc_future_task *task);
/* False, and the run not applicable, if the task has given way. Call it once at most. */
bool future_make_firm(lc_future_task *task);
void future_release_task(lc_future_task *task);
/* For a task that is held firmly: each waits for what the target owes it. */
void future_await_interrupt(lc_future_task *task, const char *expected);
void future_await_action(lc_future_task *task, const char *expected);
/* Marks this thread as the scenario's, though the target may have started it. */
void future_mark_caller(future_trial *trial);

/* ---- fixture.c ---- */

future_trial *future_open(unsigned workers);
/* Lets every task end, and frees the futures and the executor. It is aside from the rule. */
void future_close(future_trial *trial);
/* False, and the run not applicable, if the task is refused. */
bool future_submit(lc_future_task *task);
/* Submits it and awaits its start. */
bool future_start(lc_future_task *task);

typedef enum future_mode { FUTURE_QUIETLY, FUTURE_INTERRUPTING } future_mode;

bool future_can_cancel(void);
/* A shape, among the modes that are offered. */
future_mode future_pick_mode(void);
const char *future_mode_name(future_mode mode);
lc_future_cancel_result future_cancel(lc_future_task *task, future_mode mode);
/* For a watcher under `sweeps_moments`: whether to halt before the coming step. */
bool future_halts_here(const future_trial *trial);
/* For `sweeps_moments`: halts at one step of the cancel, while `freed` ends and the rest go on. */
lc_future_cancel_result future_cancel_haltingly(lc_future_task *task, future_mode mode,
                                                lc_future_task *freed);
/* Whether a cancel has said that the future settles as cancelled. */
bool future_cancel_succeeded(const lc_future_task *task);

/* One wait for a future. */
typedef struct future_wait {
    lc_future_task *task;
    bool timed;
    int64_t timeout_ns;
    lc_future_value value;
} future_wait;

/* Makes the wait on this thread. It has the form of a caller_call. */
lc_call_result future_perform(void *wait);
/* Starts a thread that is held back before an untimed wait, and can be interrupted if any can. */
caller *future_hold_waiter(lc_future_task *task);
/* Checks what a wait gave against what the task did and what the cancels, all over, answered. */
void future_check_outcome(const future_wait *wait, lc_call_result result, const char *expected);
/* Awaits and ends a waiter, and checks its outcome. */
lc_call_result future_finish_waiter(caller *waiter, const char *expected);
/* Calls get here, and checks its outcome. */
lc_call_result future_get(lc_future_task *task, const char *expected);
/* A call that timed out did so neither early nor, as far as can be known, late. */
void future_check_timing(const char *call, int64_t timeout_ns, int64_t took_ns);

#endif
