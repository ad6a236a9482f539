#include "executor_state.h"

#include <lcr/bounded.h>

void lcr_bounded_init(lcr_bounded *bounded, lcr_executor *executor, size_t permits) {
    bounded->executor = executor;
    lcr_semaphore_init(&bounded->permits, permits);
}

void lcr_bounded_destroy(lcr_bounded *bounded) { lcr_semaphore_destroy(&bounded->permits); }

static lcr_status acquire(lcr_bounded *bounded, lcr_deadline deadline) {
    if (lcr_semaphore_acquire_uninterruptibly(&bounded->permits, LCR_NO_WAIT) == LCR_OK) {
        return LCR_OK;
    }
    if (lcr_executor_get_stats(bounded->executor).state != LCR_EXECUTOR_RUNNING) {
        return LCR_CLOSED;
    }
    return lcr_on_duty(bounded->executor) ? LCR_REJECTED
                                          : lcr_semaphore_acquire(&bounded->permits, deadline);
}

/* The caller has a permit. `job` is NULL if it could not be made. */
static lcr_status pass_on(lcr_bounded *bounded, lcr_job *job, lcr_deadline deadline) {
    if (job == NULL) {
        lcr_semaphore_release(&bounded->permits);
        return LCR_INVALID;
    }
    job->permit = &bounded->permits;
    return lcr_executor_offer(bounded->executor, job, deadline);
}

lcr_status lcr_bounded_execute(lcr_bounded *bounded, const lcr_task *task, lcr_deadline deadline) {
    const lcr_status status = acquire(bounded, deadline);
    lcr_job job;
    return status == LCR_OK ? pass_on(bounded, lcr_job_for_task(&job, task) ? &job : NULL, deadline)
                            : status;
}

lcr_status lcr_bounded_submit(lcr_bounded *bounded, lcr_future *future, lcr_deadline deadline) {
    const lcr_status status = acquire(bounded, deadline);
    lcr_job job;
    return status == LCR_OK
               ? pass_on(bounded, lcr_future_claim(future, &job) ? &job : NULL, deadline)
               : status;
}
