/* The ways into and out of an executor's queue, and the tasks that end without a worker. */
#include "executor_state.h"

/* ---- The queue. The caller holds the mutex. ---- */

bool lcr_executor_enqueue(lcr_executor *executor, const lcr_job *job) {
    lcr_job *const place = lcr_backlog_push(&executor->queue, job);
    if (place == NULL) {
        return false;
    }
    if (job->future != NULL) {
        *lcr_future_place(job->future) = place;
    }
    if (!executor->paused) {
        lcr_cond_signal(&executor->has_work);
    }
    return true;
}

static void forget_place(lcr_future *future) { *lcr_future_place(future) = NULL; }

void lcr_executor_dequeue(lcr_executor *executor, lcr_job *place, lcr_job *taken) {
    lcr_backlog_take(&executor->queue, place, taken);
    if (taken->future != NULL) {
        forget_place(taken->future);
    }
}

lcr_backlog lcr_executor_take_backlog(lcr_executor *executor) {
    const lcr_backlog taken = executor->queue;
    executor->queue = (lcr_backlog){0};
    lcr_backlog_each_future(&taken, forget_place);
    return taken;
}

size_t lcr_executor_free_workers(const lcr_executor *executor) {
    const unsigned staying =
        executor->workers < executor->max_size ? executor->workers : executor->max_size;
    return staying > executor->busy ? staying - executor->busy : 0;
}

/* ---- Tasks that end on a thread that is not a worker ---- */

typedef struct favour {
    lcr_executor *executor;
    void (*end)(lcr_run *run);
    lcr_run run;
    lcr_duty duty;
    lcr_backlog *rest; /* still to be dropped, or NULL */
} favour;

static int do_favour(void *state) {
    favour *const work = state;
    work->end(&work->run);
    return 0;
}

static void count_favour(void *state, int error) {
    const favour *const work = state;
    lcr_duty_end(&work->duty);
    pthread_mutex_lock(&work->executor->mutex);
    lcr_executor_count_end(work->executor, &work->run);
    lcr_executor_leave(work->executor);
    if (error == LCR_EXITED && work->rest != NULL) {
        lcr_executor_drop_all(work->executor, work->rest);
    }
}

static void end_here(lcr_executor *executor, const lcr_job *job, void (*end)(lcr_run *run),
                     lcr_backlog *rest) {
    favour work = {.executor = executor,
                   .end = end,
                   .run = {.job = job, .hooks = &executor->config.hooks},
                   .rest = rest};
    lcr_duty_begin(&work.duty, executor);
    lcr_guest_run(do_favour, &work, count_favour, &work);
}

void lcr_executor_end_here(lcr_executor *executor, const lcr_job *job, void (*end)(lcr_run *run)) {
    end_here(executor, job, end, NULL);
}

static void count_dropped(lcr_executor *executor, size_t count) {
    if (count > 0) {
        pthread_mutex_lock(&executor->mutex);
        lcr_executor_count(executor, LCR_TASK_DROPPED, count);
        lcr_executor_leave(executor);
    }
}

void lcr_executor_drop_all(lcr_executor *executor, lcr_backlog *jobs) {
    size_t unnoticed = 0; /* jobs that involve nobody, and so are counted in one go */
    while (jobs->count > 0) {
        lcr_job job;
        lcr_backlog_take(jobs, lcr_backlog_next(jobs), &job);
        if (lcr_job_is_bare(&job, &executor->config.hooks)) {
            unnoticed++;
        } else {
            count_dropped(executor, unnoticed);
            unnoticed = 0;
            end_here(executor, &job, lcr_job_drop, jobs);
        }
    }
    lcr_backlog_free(jobs);
    count_dropped(executor, unnoticed);
}
