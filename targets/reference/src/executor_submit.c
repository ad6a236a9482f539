/* Admitting a task, and what becomes of one that finds no room. */
#include "executor_state.h"

/* ---- Admission. The caller holds the mutex. ---- */

static bool has_room(const lcr_executor *executor) {
    const size_t capacity = executor->config.capacity;
    const size_t queued = executor->queue.count;
    return queued < capacity ||
           (!executor->paused && queued - capacity < lcr_executor_free_workers(executor));
}

/* LCR_OK if the task can be queued, LCR_REJECTED if the executor is full, or why it cannot run. */
static lcr_status make_room(lcr_executor *executor) {
    if (executor->state != LCR_EXECUTOR_RUNNING) {
        return LCR_CLOSED;
    }
    const bool grows = !executor->paused && executor->workers < executor->max_size &&
                       (executor->config.grows_eagerly
                            ? lcr_executor_free_workers(executor) <= executor->queue.count
                            : !has_room(executor));
    if (executor->workers < executor->core_size || executor->workers == 0 || grows) {
        const lcr_status status = lcr_executor_add_worker(executor);
        if (executor->workers == 0) {
            return status == LCR_REJECTED ? LCR_NO_THREAD : status; /* a factory may say anything */
        }
    }
    return has_room(executor) ? LCR_OK : LCR_REJECTED;
}

/* What is left for the submitter to do once it has unlocked. */
typedef struct chore {
    void (*end)(lcr_run *run); /* NULL if nothing is */
    bool has_hold;             /* it has waited, so a destroy may have begun, and waits for it */
    lcr_job job;
} chore;

static lcr_status await_room(lcr_executor *executor, lcr_deadline deadline, chore *left) {
    lcr_status status = make_room(executor);
    while (status == LCR_REJECTED && executor->config.when_full == LCR_FULL_BLOCK &&
           !lcr_on_duty(executor)) {
        executor->holds += !left->has_hold;
        left->has_hold = true;
        status = lcr_cond_wait(&executor->has_room, &executor->mutex, deadline);
        if (status == LCR_OK) {
            status = make_room(executor);
        }
    }
    return status;
}

/* Applies the policy to a job that found no room. */
static lcr_status saturate(lcr_executor *executor, const lcr_job *job, chore *left) {
    const lcr_saturation policy = executor->config.when_full;
    if (policy == LCR_FULL_DISCARD_OLDEST && executor->config.capacity > 0) {
        if (!lcr_executor_enqueue(executor, job)) {
            return LCR_NO_MEMORY;
        }
        left->end = lcr_job_drop;
        lcr_executor_dequeue(executor, lcr_backlog_least_urgent(&executor->queue), &left->job);
    } else if (policy == LCR_FULL_DISCARD || policy == LCR_FULL_DISCARD_OLDEST) {
        *left = (chore){.end = lcr_job_drop, .job = *job};
    } else if (policy == LCR_FULL_CALLER_RUNS && !executor->paused) {
        *left = (chore){.end = lcr_job_run, .job = *job};
    } else {
        return LCR_REJECTED;
    }
    return LCR_OK;
}

static lcr_status admit(lcr_executor *executor, const lcr_job *job, lcr_deadline deadline,
                        chore *left) {
    lcr_status status = await_room(executor, deadline, left);
    if (status == LCR_OK && !lcr_executor_enqueue(executor, job)) {
        status = LCR_NO_MEMORY;
        lcr_cond_signal(&executor->has_room); /* the room is still there for another */
    } else if (status == LCR_REJECTED) {
        status = saturate(executor, job, left);
    }
    if (status == LCR_OK) {
        executor->unfinished++;
    } else {
        executor->stats.rejected++;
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

static void refuse(lcr_executor *executor, const lcr_job *job, lcr_status status) {
    lcr_job_let_go(job);
    if (job->future != NULL) {
        lcr_future_unclaim(job->future);
    }
    refusal refused = {executor, job->task.argument};
    lcr_hooks_emit(&executor->config.hooks, (lcr_event){.kind = LCR_EVENT_TASK_REJECTED,
                                                        .argument = refused.argument,
                                                        .error = (int)status});
    lcr_guest_run(call_rejected_hook, &refused, after_rejected_hook, &refused);
}

/* ---- Submission ---- */

typedef struct offer {
    lcr_executor *executor;
    const lcr_job *job;
    lcr_status status;
    chore left;
} offer;

static int conclude(void *state) {
    const offer *const made = state;
    if (made->status != LCR_OK) {
        refuse(made->executor, made->job, made->status);
        return 0;
    }
    if (made->job->future != NULL) {
        lcr_future_accepted(made->job->future, made->executor);
    }
    if (made->left.end != NULL) {
        lcr_executor_end_here(made->executor, &made->left.job, made->left.end);
    }
    return 0;
}

static void give_up_hold(void *state, int error) {
    (void)error;
    lcr_executor *const executor = state;
    pthread_mutex_lock(&executor->mutex);
    executor->holds--;
    lcr_executor_leave(executor);
}

lcr_status lcr_executor_offer(lcr_executor *executor, const lcr_job *job, lcr_deadline deadline) {
    offer made;
    made.executor = executor;
    made.job = job;
    made.left.end = NULL;
    made.left.has_hold = false;
    lcr_executor_lock_to_submit(executor);
    made.status = admit(executor, job, deadline, &made.left);
    pthread_mutex_unlock(&executor->mutex);
    if (made.left.has_hold) {
        lcr_guest_run(conclude, &made, give_up_hold, executor);
    } else {
        conclude(&made);
    }
    return made.status;
}

lcr_status lcr_executor_execute(lcr_executor *executor, const lcr_task *task,
                                lcr_deadline deadline) {
    lcr_job job;
    return lcr_job_for_task(&job, task) ? lcr_executor_offer(executor, &job, deadline)
                                        : LCR_INVALID;
}

lcr_status lcr_executor_submit(lcr_executor *executor, lcr_future *future, lcr_deadline deadline) {
    lcr_job job;
    return lcr_future_claim(future, &job) ? lcr_executor_offer(executor, &job, deadline)
                                          : LCR_INVALID;
}
