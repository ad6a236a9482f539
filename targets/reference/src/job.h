/* A task on its way through an executor, and one run of it from the first hook to the cleanup. */
#ifndef LCR_JOB_H
#define LCR_JOB_H

#include <lcr/executor.h>
#include <lcr/sync.h>

#include <sys/queue.h>

typedef struct lcr_job {
    TAILQ_ENTRY(lcr_job) link; /* guarded by the executor's mutex */
    bool queued;               /* likewise */

    /* Constant once it is accepted. */
    lcr_task task;
    lcr_future *future;    /* holds this job and stands for `task.run`; NULL for a plain task */
    lcr_semaphore *permit; /* released at the end; may be NULL */
} lcr_job;

TAILQ_HEAD(lcr_jobs, lcr_job);

/* The caller fills in the first part and zeroes the rest. One thread uses it. */
typedef struct lcr_run {
    lcr_job *job;
    const lcr_executor_hooks *hooks;
    /* Whether an abrupt stop has interrupted this thread. NULL if none can. */
    bool (*was_cut_short)(void *context);
    void *context;

    lcr_outcome outcome;
    bool announced; /* if not, `was_cut_short` was not asked, which saves taking a lock */
    unsigned failed_cleanups;

    /* Private to job.c. */
    size_t stage;
    int error;
    int cleanup_error;
    lcr_token *outer_token;
    bool entered;       /* it got past the before hook */
    bool called;        /* the task itself ran */
    bool thread_ending; /* guest code has called pthread_exit */
} lcr_run;

/* Both end the job and free it, even if guest code ends the thread. Hold no lock. */
void lcr_job_run(lcr_run *run);
void lcr_job_drop(lcr_run *run);

/* Gives up what the job holds, without a word to its task. */
void lcr_job_free(lcr_job *job);

/* Tells the observer, if there is one. */
void lcr_hooks_emit(const lcr_executor_hooks *hooks, lcr_event event);

#endif
