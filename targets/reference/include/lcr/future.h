/* The result of a task that runs elsewhere. A future settles once: result, error or cancel. */
#ifndef LCR_FUTURE_H
#define LCR_FUTURE_H

#include <lcr/task.h>

LCR_BEGIN_DECLS

typedef struct lcr_future lcr_future;

typedef struct lcr_callable {
    int (*call)(void *argument, void **result);
    void *argument;

    /* The rest is optional. */

    /*
     * Unblocks the task where an interrupt cannot, say by shutting its socket down. A successful
     * LCR_CANCEL_INTERRUPT calls it once and then interrupts, even if it throws. It runs on another
     * thread, perhaps before the task starts or after it ends, so close the socket in `dispose`.
     */
    lcr_guest on_cancel;
    /* Called when the last reference goes, so never while the task runs. It must not throw. */
    void (*dispose)(void *argument, void *result);
    /* As in lcr_task. The future settles when the task ends or its turn comes, not before. */
    lcr_token *token;
    /* Gives a throw to the uncaught handler as well, for futures that nobody may ever ask. */
    bool reports_uncaught;
} lcr_callable;

typedef enum lcr_cancel_mode {
    LCR_CANCEL_QUIETLY,  /* a running task is left to finish, and its result is ignored */
    LCR_CANCEL_INTERRUPT /* a running task is interrupted; no later task sees that interrupt */
} lcr_cancel_mode;

/* Start it with lcr_executor_submit or lcr_future_run. NULL without `call` or without memory. */
lcr_future *lcr_future_create(const lcr_callable *callable);
lcr_future *lcr_future_retain(lcr_future *future);
/* Neither waits nor cancels. Takes NULL. */
void lcr_future_release(lcr_future *future);

/* Runs the task on this thread, unless it is cancelled. LCR_INVALID if it was started before. */
lcr_status lcr_future_run(lcr_future *future);

/* True if this call settled the future. A task that had not started then never does. */
bool lcr_future_cancel(lcr_future *future, lcr_cancel_mode mode);
/* What `on_cancel` threw, or 0. */
int lcr_future_cancel_error(lcr_future *future);

/*
 * The waits leave the task alone. Each may return LCR_TIMED_OUT or what a checkpoint returns.
 *
 * A task that waits with LCR_NEVER for one that is queued in its own executor cannot starve: a
 * stand-in thread runs that one out of turn. If none can start, the wait is refused with the cause.
 */

/* LCR_OK once it has settled, in whichever way. */
lcr_status lcr_future_wait(lcr_future *future, lcr_deadline deadline);
/* LCR_OK with the result, LCR_FAILED with the error, or LCR_CANCELLED. Both may be NULL. */
lcr_status lcr_future_get(lcr_future *future, lcr_deadline deadline, void **result, int *error);
/* LCR_OK once it has settled and `call` is not running, which after a cancel may be later. */
lcr_status lcr_future_join(lcr_future *future, lcr_deadline deadline);

bool lcr_future_has_started(lcr_future *future);
bool lcr_future_is_done(lcr_future *future);
/* Also true if the task was dropped, or gave up when a token or an abrupt stop asked it to. */
bool lcr_future_is_cancelled(lcr_future *future);

LCR_END_DECLS

#endif
