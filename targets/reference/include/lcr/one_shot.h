/* A batch of tasks on an executor that lives no longer than the call. */
#ifndef LCR_ONE_SHOT_H
#define LCR_ONE_SHOT_H

#include <lcr/task.h>

LCR_BEGIN_DECLS

/*
 * LCR_OK if every task completed, and LCR_FAILED if all had their turn but one did not complete.
 * Its throw, if any, goes to the uncaught handler. At the deadline, a failed checkpoint or a
 * shortage, it drops the waiting tasks, interrupts the others and returns the cause.
 *
 * However it ends, no task runs afterwards, its threads are gone, and each task's cleanup has been
 * called once. So a task that ignores interrupts holds the call up beyond the deadline.
 */
lcr_status lcr_one_shot(const lcr_task *tasks, size_t count, unsigned workers,
                        lcr_deadline deadline);

LCR_END_DECLS

#endif
