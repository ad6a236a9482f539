/* The executor's queue: admitting a task, and what becomes of one that finds no room. */
#include "executor_state.h"

#include <stdlib.h>

/* ---- The queue ---- */

static void enqueue(lcr_executor *executor, lcr_job *job) {
    TAILQ_INSERT_TAIL(&executor->queue, job, link);
    job->queued = true;
    executor->queued++;
    if (!executor->paused) {
        lcr_cond_signal(&executor->has_work);
    }
}

void lcr_executor_dequeue(lcr_executor *executor, lcr_job *job) {
    TAILQ_REMOVE(&executor->queue, job, link);
    job->queued = false;
    executor->queued--;
}

size_t lcr_executor_take_backlog(lcr_executor *executor, struct lcr_jobs *jobs) {
    const size_t count = executor->queued;
    TAILQ_INIT(jobs);
    while (executor->queued > 0) {
        lcr_job *const job = TAILQ_FIRST(&executor->queue);
        lcr_executor_dequeue(executor, job);
        TAILQ_INSERT_TAIL(jobs, job, link);
    }
    return count;
}

size_t lcr_executor_free_workers(const lcr_executor *executor) {
    const unsigned staying =
        executor->workers < executor->max_size ? executor->workers : executor->max_size;
    return staying > executor->busy ? staying - executor->busy : 0;
}

static bool has_room(const lcr_executor *executor) {
    const size_t capacity = executor->config.capacity;
    return executor->queued < capacity ||
           (!executor->paused && executor->queued - capacity < lcr_executor_free_workers(executor));
}

/* ---- Tasks that end on a thread that is not a worker ---- */

typedef struct favour {
    lcr_executor *executor;
    void (*end)(lcr_run *run);
    lcr_run run;
    lcr_duty duty;
    struct lcr_jobs *rest; /* still to be dropped, or NULL */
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

static void end_here(lcr_executor *executor, lcr_job *job, void (*end)(lcr_run *run),
                     struct lcr_jobs *rest) {
    favour work = {.executor = executor,
                   .end = end,
                   .run = {.job = job, .hooks = &executor->config.hooks},
                   .rest = rest};
    lcr_duty_begin(&work.duty, executor);
    lcr_guest_run(do_favour, &work, count_favour, &work);
}

void lcr_executor_drop_all(lcr_executor *executor, struct lcr_jobs *jobs) {
    while (!TAILQ_EMPTY(jobs)) {
        lcr_job *const job = TAILQ_FIRST(jobs);
        TAILQ_REMOVE(jobs, job, link);
        end_here(executor, job, lcr_job_drop, jobs);
    }
}

/* ---- Admission. The caller holds the mutex. ---- */

/* LCR_OK if the task can be queued, LCR_REJECTED if the executor is full, or why it cannot run. */
static lcr_status make_room(lcr_executor *executor) {
    if (executor->state != LCR_EXECUTOR_RUNNING) {
        return LCR_CLOSED;
    }
    const bool grows =
        !executor->paused && executor->workers < executor->max_size && !has_room(executor);
    if (executor->workers < executor->core_size || executor->workers == 0 || grows) {
        const lcr_status status = lcr_executor_add_worker(executor);
        if (executor->workers == 0) {
            return status == LCR_REJECTED ? LCR_NO_THREAD : status; /* a factory may say anything */
        }
    }
    return has_room(executor) ? LCR_OK : LCR_REJECTED;
}

static lcr_status await_room(lcr_executor *executor, lcr_deadline deadline) {
    lcr_status status = make_room(executor);
    while (status == LCR_REJECTED && executor->config.when_full == LCR_FULL_BLOCK &&
           !lcr_on_duty(executor)) {
        status = lcr_cond_wait(&executor->has_room, &executor->mutex, deadline);
        if (status == LCR_OK) {
            status = make_room(executor);
        }
    }
    return status;
}

/* What is left for the submitter to do once it has unlocked. */
typedef struct chore {
    lcr_job *job; /* NULL if nothing is */
    void (*end)(lcr_run *run);
} chore;

/* Applies the policy to a job that found no room. Leaves no chore if that refuses it. */
static chore saturate(lcr_executor *executor, lcr_job *job) {
    const lcr_saturation policy = executor->config.when_full;
    if (policy == LCR_FULL_CALLER_RUNS && !executor->paused) {
        return (chore){job, lcr_job_run};
    }
    if (policy == LCR_FULL_DISCARD_OLDEST && executor->config.capacity > 0) {
        lcr_job *const oldest = TAILQ_FIRST(&executor->queue);
        lcr_executor_dequeue(executor, oldest);
        enqueue(executor, job);
        return (chore){oldest, lcr_job_drop};
    }
    const bool discards = policy == LCR_FULL_DISCARD || policy == LCR_FULL_DISCARD_OLDEST;
    return (chore){discards ? job : NULL, lcr_job_drop};
}

static lcr_status admit(lcr_executor *executor, lcr_job *job, lcr_deadline deadline, chore *left) {
    lcr_status status = await_room(executor, deadline);
    if (status == LCR_OK) {
        enqueue(executor, job);
    } else if (status == LCR_REJECTED) {
        *left = saturate(executor, job);
        status = left->job != NULL ? LCR_OK : LCR_REJECTED;
    }
    if (status == LCR_OK) {
        executor->stats.accepted++;
        executor->unfinished++;
    }
    return status;
}

/* ---- Refusal ---- */

typedef struct refusal {
    lcr_executor *executor;
    void *argument;
} refusal;

static int call_rejected_hook(void *state) {
    const refusal *const refused = state;
    const lcr_executor_hooks *const hooks = &refused->executor->config.hooks;
    return hooks->rejected != NULL ? hooks->rejected(hooks->context, refused->argument) : 0;
}

static void after_rejected_hook(void *state, int error) {
    const refusal *const refused = state;
    lcr_executor_hook_failed(refused->executor, refused->argument, error);
}

static lcr_status refuse(lcr_executor *executor, void *argument, lcr_status status) {
    pthread_mutex_lock(&executor->mutex);
    executor->stats.rejected++;
    pthread_mutex_unlock(&executor->mutex);
    lcr_hooks_emit(
        &executor->config.hooks,
        (lcr_event){.kind = LCR_EVENT_TASK_REJECTED, .argument = argument, .error = (int)status});
    refusal refused = {executor, argument};
    lcr_guest_run(call_rejected_hook, &refused, after_rejected_hook, &refused);
    return status;
}

/* ---- Submission ---- */

static lcr_status offer(lcr_executor *executor, lcr_job *job, lcr_deadline deadline) {
    /* Once queued, the job may be gone at any moment. */
    lcr_future *const future = job->future;
    void *const argument = job->task.argument;
    chore left = {0};
    pthread_mutex_lock(&executor->mutex);
    const lcr_status status = admit(executor, job, deadline, &left);
    pthread_mutex_unlock(&executor->mutex);

    if (status != LCR_OK) {
        lcr_job_free(job);
        if (future != NULL) {
            lcr_future_unclaim(future);
        }
        return refuse(executor, argument, status);
    }
    if (future != NULL) {
        lcr_future_accepted(future, executor);
    }
    if (left.job != NULL) {
        end_here(executor, left.job, left.end, NULL);
    }
    return LCR_OK;
}

static void give_back(lcr_semaphore *permit) {
    if (permit != NULL) {
        lcr_semaphore_release(permit);
    }
}

lcr_status lcr_executor_offer_task(lcr_executor *executor, const lcr_task *task,
                                   lcr_semaphore *permit, lcr_deadline deadline) {
    lcr_job *const job = task->run != NULL ? malloc(sizeof *job) : NULL;
    if (job == NULL) {
        give_back(permit);
        return task->run != NULL ? refuse(executor, task->argument, LCR_NO_MEMORY) : LCR_INVALID;
    }
    *job = (lcr_job){.task = *task, .permit = permit};
    if (task->token != NULL) {
        lcr_token_retain(task->token);
    }
    return offer(executor, job, deadline);
}

lcr_status lcr_executor_offer_future(lcr_executor *executor, lcr_future *future,
                                     lcr_semaphore *permit, lcr_deadline deadline) {
    lcr_job *const job = lcr_future_claim(future);
    if (job == NULL) {
        give_back(permit);
        return LCR_INVALID;
    }
    job->permit = permit;
    return offer(executor, job, deadline);
}

lcr_status lcr_executor_execute(lcr_executor *executor, const lcr_task *task,
                                lcr_deadline deadline) {
    return lcr_executor_offer_task(executor, task, NULL, deadline);
}

lcr_status lcr_executor_submit(lcr_executor *executor, lcr_future *future, lcr_deadline deadline) {
    return lcr_executor_offer_future(executor, future, NULL, deadline);
}
