/* A unit of work for an executor, and the ways in which it can end. */
#ifndef LCR_TASK_H
#define LCR_TASK_H

#include <lcr/guest.h>
#include <lcr/token.h>

LCR_BEGIN_DECLS

/*
 * A task that was asked to stop, and then returns 0, LCR_INTERRUPTED or LCR_CANCELLED, ends with
 * the reason for which it was asked. Any other error is a failure.
 */
typedef enum lcr_outcome {
    LCR_TASK_COMPLETED,
    LCR_TASK_FAILED,    /* it threw, or its before hook did */
    LCR_TASK_CANCELLED, /* through its future or its token */
    LCR_TASK_TIMED_OUT, /* its token's deadline passed, or that of the call that waited for it */
    LCR_TASK_CUT_SHORT, /* an abrupt stop interrupted it */
    LCR_TASK_DROPPED,   /* it never started, and the executor hands it back */
    LCR_TASK_OUTCOMES
} lcr_outcome;

#define LCR_PRIORITIES 3

typedef struct lcr_task {
    lcr_guest run;
    void *argument;

    /* The rest is optional. */

    /*
     * Called exactly once for every accepted task, run or not, with no lock held: the place to
     * free `argument` or to save unfinished work. It may return an error, but not end its thread.
     */
    int (*cleanup)(void *argument, lcr_outcome outcome);
    /* Retained, and bound to the thread while the task runs. If cancelled first, it never runs. */
    lcr_token *token;
    /* Below LCR_PRIORITIES. Of the waiting tasks, those of the highest start first. */
    unsigned priority;
} lcr_task;

LCR_END_DECLS

#endif
