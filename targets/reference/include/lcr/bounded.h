/* Holds submitters back while a set number of their tasks are queued or running in an executor. */
#ifndef LCR_BOUNDED_H
#define LCR_BOUNDED_H

#include <lcr/cond.h>
#include <lcr/executor.h>

LCR_BEGIN_DECLS

/*
 * A semaphore that closes when its executor stops. Its fields are private. Several may share an
 * executor, to give each client a quota.
 */
typedef struct lcr_bounded {
    lcr_executor *executor;
    size_t permits;     /* guarded by the executor's mutex */
    lcr_cond available; /* likewise */
} lcr_bounded;

/* Borrows the executor. It needs no destruction, but must last until its tasks have ended. */
void lcr_bounded_init(lcr_bounded *bounded, lcr_executor *executor, size_t permits);
size_t lcr_bounded_available(lcr_bounded *bounded);

/*
 * As the executor's calls, after waiting for a permit, which comes back however the task ends.
 * The executor's own tasks do not wait, lest all of them do: they get LCR_REJECTED.
 */
lcr_status lcr_bounded_execute(lcr_bounded *bounded, const lcr_task *task, lcr_deadline deadline);
lcr_status lcr_bounded_submit(lcr_bounded *bounded, lcr_future *future, lcr_deadline deadline);

LCR_END_DECLS

#endif
