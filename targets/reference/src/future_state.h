/* What the executor and the invoke calls need of a future. */
#ifndef LCR_FUTURE_STATE_H
#define LCR_FUTURE_STATE_H

#include "job.h"

/* ---- Submission ---- */

/* Takes the future's one start, and a reference for the job. False if it is taken. */
bool lcr_future_claim(lcr_future *future, lcr_job *job);
/* Gives the start back after a refusal. */
void lcr_future_unclaim(lcr_future *future);
/* Says where it was accepted, so that a waiter can tell whether it needs a stand-in. */
void lcr_future_accepted(lcr_future *future, lcr_executor *executor);
/* Where the executor notes the future's place in its queue, or NULL, under its own mutex. */
lcr_job **lcr_future_place(lcr_future *future);

/* ---- Running, all on one thread ---- */

/* False if it is cancelled. From here until it leaves, a cancel may interrupt this thread. */
bool lcr_future_enter(lcr_future *future);
int lcr_future_call(lcr_future *future);
/* Settles it, entered or not. Returns `outcome`, or that of a cancel that came first. */
lcr_outcome lcr_future_leave(lcr_future *future, lcr_outcome outcome, int error, bool has_result);
bool lcr_future_reports_uncaught(const lcr_future *future);

/* ---- Waiting ---- */

/* Is called with the future's mutex held, so it may take only locks that come later. */
typedef struct lcr_future_listener {
    void (*settled)(void *state, const lcr_future *future, bool has_result);
    void *state;
} lcr_future_listener;

/* There is one at a time. It is called at once if the future has settled. NULL removes it. */
void lcr_future_listen(lcr_future *future, const lcr_future_listener *listener);
/* lcr_future_cancel, with the outcome for events and counters. */
bool lcr_future_cancel_as(lcr_future *future, lcr_cancel_mode mode, lcr_outcome outcome);

#endif
