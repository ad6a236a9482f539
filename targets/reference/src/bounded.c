#include "executor_state.h"
#include "thread_state.h"

void lcr_bounded_init(lcr_bounded *bounded, lcr_executor *executor, size_t permits) {
    *bounded = (lcr_bounded){.executor = executor, .permits = permits};
}

size_t lcr_bounded_available(lcr_bounded *bounded) {
    pthread_mutex_lock(&bounded->executor->mutex);
    const size_t permits = bounded->permits;
    pthread_mutex_unlock(&bounded->executor->mutex);
    return permits;
}

void lcr_bounded_release(lcr_bounded *bounded) {
    pthread_mutex_lock(&bounded->executor->mutex);
    bounded->permits++;
    lcr_cond_signal(&bounded->available);
    pthread_mutex_unlock(&bounded->executor->mutex);
}

static void wake_submitters(void *bounded) {
    lcr_cond_broadcast(&((lcr_bounded *)bounded)->available);
}

/* The caller holds the executor's mutex. */
static lcr_status await_permit(lcr_bounded *bounded, lcr_deadline deadline) {
    lcr_executor *const executor = bounded->executor;
    if (lcr_on_duty(executor)) {
        return LCR_REJECTED;
    }
    lcr_waker waker = {.wake = wake_submitters, .argument = bounded};
    lcr_wakers_add(&executor->on_stop, &waker);
    const lcr_status status = lcr_cond_wait(&bounded->available, &executor->mutex, deadline);
    lcr_wakers_remove(&executor->on_stop, &waker);
    return status;
}

static lcr_status acquire(lcr_bounded *bounded, lcr_deadline deadline) {
    lcr_executor *const executor = bounded->executor;
    lcr_status status = LCR_OK;
    pthread_mutex_lock(&executor->mutex);
    while (status == LCR_OK && bounded->permits == 0) {
        status =
            executor->state == LCR_EXECUTOR_RUNNING ? await_permit(bounded, deadline) : LCR_CLOSED;
    }
    bounded->permits -= status == LCR_OK;
    pthread_mutex_unlock(&executor->mutex);
    return status;
}

/* The caller has a permit. `job` is NULL if it could not be made. */
static lcr_status pass_on(lcr_bounded *bounded, lcr_job *job, lcr_deadline deadline) {
    if (job == NULL) {
        lcr_bounded_release(bounded);
        return LCR_INVALID;
    }
    job->permit = bounded;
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
