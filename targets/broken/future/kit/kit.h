/*
 * Correct futures in small steps, on the reference executor. Every step is a weak symbol, so a
 * broken future defines just the one that it gets wrong.
 */
#ifndef BROKEN_FUTURE_KIT_H
#define BROKEN_FUTURE_KIT_H

#include <lastcall/future.h>
#include <lcr/cond.h>
#include <lcr/executor.h>

#define KIT_STEP __attribute__((weak))

typedef enum kit_stage { KIT_WAITING, KIT_RUNNING, KIT_SETTLED } kit_stage;

typedef struct kit_future {
    lc_future_task *task;
    bool has_action;

    pthread_mutex_t mutex;
    lcr_cond settled; /* guarded by mutex, like all below */
    unsigned owners;
    kit_stage stage;
    lcr_thread *runner;
    lc_call_result outcome;
    lc_future_value value;
} kit_future;

/* ---- Steps that are called with the mutex held ---- */

/* False if the task is not to run. */
bool kit_begin(kit_future *future);
/* The task has ended. Returns what the worker's uncaught handler is to get, or 0. */
int kit_end(kit_future *future, lc_future_value value);
/* False if it had settled. */
bool kit_settle(kit_future *future, lc_call_result outcome, lc_future_value value);
void kit_wake_waiters(kit_future *future);
lc_future_cancel_result kit_mark_cancelled(kit_future *future);

/* ---- Steps that are called without it ---- */

/* Begins the task, calls it and ends it. */
int kit_run(void *future);
/* Calls the cancel action and interrupts. */
void kit_stop_task(kit_future *future);
void kit_interrupt_runner(kit_future *future);
lcr_deadline kit_deadline(int64_t timeout_ns);
lc_call_result kit_await(kit_future *future, lcr_deadline deadline, lc_future_value *value);
/* For the future of a timed run, once the wait is over. */
void kit_give_up(kit_future *future);

/* ---- Operations ---- */

void *kit_create(const lc_future_config *config);
void *kit_submit(void *executor, lc_future_task *task);
void *kit_submit_with_action(void *executor, lc_future_task *task);
lc_call_result kit_get(void *future, lc_future_value *value);
lc_call_result kit_get_within(void *future, int64_t timeout_ns, lc_future_value *value);
lc_future_cancel_result kit_cancel(void *future);
lc_future_cancel_result kit_cancel_interrupting(void *future);
lc_call_result kit_timed_run(void *executor, lc_future_task *task, int64_t timeout_ns,
                             lc_future_value *value);
void kit_release(void *future);
void kit_destroy(void *executor);

#define KIT_ADAPTER(title)                                                                      \
    LC_FUTURE_ADAPTER(.name = "broken/future/" title, .promises = LC_FUTURE_QUEUES,             \
                      .create = kit_create, .submit = kit_submit, .get = kit_get,               \
                      .release = kit_release, .destroy = kit_destroy,                           \
                      .get_within = kit_get_within, .cancel = kit_cancel,                       \
                      .cancel_interrupting = kit_cancel_interrupting,                           \
                      .interrupted = lcr_interrupt_pending,                                     \
                      .submit_with_action = kit_submit_with_action, .timed_run = kit_timed_run, \
                      .throws = LC_THROW_ERROR, .hook_throws = LC_THROW_ERROR)

#endif
