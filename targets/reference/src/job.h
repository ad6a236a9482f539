/* A task on its way through an executor, and one run of it from the first hook to the cleanup. */
#ifndef LCR_JOB_H
#define LCR_JOB_H

#include <lcr/bounded.h>

typedef struct lcr_job {
    lcr_task task;
    lcr_future *future;  /* stands for `task.run`; NULL for a plain task */
    lcr_bounded *permit; /* whose permit it holds, or NULL */
} lcr_job;

/* False if the task has no function, or no valid priority. */
bool lcr_job_for_task(lcr_job *job, const lcr_task *task);
/* Gives up the job's references and its permit, without a word to its task. */
void lcr_job_let_go(const lcr_job *job);
/* Gives a permit back. */
void lcr_bounded_release(lcr_bounded *bounded);
/* Whether it holds nothing, and only the counters would learn its outcome. */
bool lcr_job_is_bare(const lcr_job *job, const lcr_executor_hooks *hooks);

/* The caller fills in the first part and zeroes the rest. One thread uses it. */
typedef struct lcr_run {
    const lcr_job *job;
    const lcr_executor_hooks *hooks;
    /* Whether an abrupt stop has interrupted this thread. NULL if none can. */
    bool (*was_cut_short)(void *context);
    void *context;

    lcr_outcome outcome;
    bool announced; /* if not, nobody was told, and `was_cut_short` was not asked */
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

/* Both end the job and let it go, even if guest code ends the thread. Hold no lock. */
void lcr_job_run(lcr_run *run);
void lcr_job_drop(lcr_run *run);

/* Tells the observer, if there is one. */
void lcr_hooks_emit(const lcr_executor_hooks *hooks, lcr_event event);

#endif
