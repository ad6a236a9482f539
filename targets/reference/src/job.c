/*
 * A run is a list of stages. Guest code may end the thread in several of them, and the stages that
 * are left then run from a cleanup handler, so that no throw loses a permit or strands a waiter.
 */
#include "future_state.h"

void lcr_hooks_emit(const lcr_executor_hooks *hooks, lcr_event event) {
    if (hooks->observe != NULL) {
        hooks->observe(hooks->context, &event);
    }
}

bool lcr_job_for_task(lcr_job *job, const lcr_task *task) {
    *job = (lcr_job){.task = *task};
    const bool is_valid = task->run != NULL && task->priority < LCR_PRIORITIES;
    if (is_valid && task->token != NULL) {
        lcr_token_retain(task->token);
    }
    return is_valid;
}

void lcr_job_let_go(const lcr_job *job) {
    if (job->permit != NULL) {
        lcr_bounded_release(job->permit);
    }
    if (job->future != NULL) {
        lcr_future_release(job->future);
    } else if (job->task.token != NULL) {
        lcr_token_release(job->task.token);
    }
}

bool lcr_job_is_bare(const lcr_job *job, const lcr_executor_hooks *hooks) {
    return job->future == NULL && job->permit == NULL && job->task.cleanup == NULL &&
           job->task.token == NULL && hooks->observe == NULL;
}

/* ---- Outcomes ---- */

/* Why the token is cancelled, or LCR_TASK_COMPLETED if it is not. */
static lcr_outcome token_outcome(lcr_token *token) {
    const int reason = token != NULL ? lcr_token_reason(token) : 0;
    if (reason == 0) {
        return LCR_TASK_COMPLETED;
    }
    return reason == LCR_REASON_DEADLINE ? LCR_TASK_TIMED_OUT : LCR_TASK_CANCELLED;
}

static lcr_outcome outcome_of(const lcr_run *run) {
    const bool gave_up =
        run->called && (run->error == LCR_INTERRUPTED || run->error == LCR_CANCELLED);
    if (run->error != 0 && !gave_up) {
        return LCR_TASK_FAILED;
    }
    const lcr_outcome by_token = token_outcome(run->job->task.token);
    if (by_token != LCR_TASK_COMPLETED) {
        return by_token;
    }
    if (!run->called) {
        return LCR_TASK_DROPPED; /* unless its future knows better */
    }
    if (run->was_cut_short != NULL && run->was_cut_short(run->context)) {
        return LCR_TASK_CUT_SHORT;
    }
    return gave_up ? LCR_TASK_FAILED : LCR_TASK_COMPLETED;
}

/* ---- Stages. Each returns what its guest code threw. ---- */

enum { PAST_ALL_STAGES = 100 };

static int call_before(void *state) {
    lcr_run *const run = state;
    const lcr_job *const job = run->job;
    if (token_outcome(job->task.token) != LCR_TASK_COMPLETED ||
        (job->future != NULL && lcr_future_is_done(job->future))) {
        return 0;
    }
    const lcr_executor_hooks *const hooks = run->hooks;
    const int error = hooks->before != NULL ? hooks->before(hooks->context, job->task.argument) : 0;
    run->entered = error == 0;
    return error;
}

static int call_task(void *state) {
    lcr_run *const run = state;
    const lcr_job *const job = run->job;
    if (!run->entered || (job->future != NULL && !lcr_future_enter(job->future))) {
        return 0;
    }
    run->called = true;
    if (job->task.token != NULL) {
        run->outer_token = lcr_token_bind(job->task.token);
    }
    return job->future != NULL ? lcr_future_call(job->future) : job->task.run(job->task.argument);
}

/* The common case, in which nobody is waiting to hear, skips the rest and the locks it takes. */
static int skip_if_unwatched(void *state) {
    lcr_run *const run = state;
    if (run->error == 0 && run->hooks->after == NULL && lcr_job_is_bare(run->job, run->hooks)) {
        run->outcome = LCR_TASK_COMPLETED;
        run->stage = PAST_ALL_STAGES;
    }
    return 0;
}

static int settle(void *state) {
    lcr_run *const run = state;
    if (run->called && run->job->task.token != NULL) {
        lcr_token_bind(run->outer_token);
    }
    run->announced = true;
    run->outcome = outcome_of(run);
    if (run->job->future != NULL) {
        run->outcome = lcr_future_leave(run->job->future, run->outcome, run->error,
                                        run->called && run->error == 0);
    }
    return 0;
}

static int call_after(void *state) {
    const lcr_run *const run = state;
    const lcr_executor_hooks *const hooks = run->hooks;
    if (!run->entered || hooks->after == NULL) {
        return 0;
    }
    return hooks->after(hooks->context, run->job->task.argument, run->error);
}

/* A handler may end the thread that it runs on, which an ending thread must be spared. */
static void report_uncaught(const lcr_run *run, int error) {
    lcr_report_uncaught(run->thread_ending ? LCR_EXITED : error);
}

static int report_cleanup(void *state) {
    lcr_run *const run = state;
    if (run->cleanup_error == 0) {
        return 0;
    }
    run->failed_cleanups++;
    if (run->hooks->observe == NULL) {
        report_uncaught(run, run->cleanup_error);
    }
    lcr_hooks_emit(run->hooks, (lcr_event){LCR_EVENT_CLEANUP_FAILED, run->job->task.argument,
                                           run->outcome, run->cleanup_error});
    return 0;
}

static int report_failure(void *state) {
    const lcr_run *const run = state;
    const lcr_future *const future = run->job->future;
    const bool wanted = future == NULL || lcr_future_reports_uncaught(future);
    const bool observed_hook = !run->called && run->hooks->observe != NULL;
    if (run->outcome == LCR_TASK_FAILED && wanted && !observed_hook) {
        report_uncaught(run, run->error);
    }
    return 0;
}

static int clean_up(void *state) {
    const lcr_run *const run = state;
    const lcr_task *const task = &run->job->task;
    lcr_hooks_emit(run->hooks,
                   (lcr_event){LCR_EVENT_TASK_ENDED, task->argument, run->outcome, run->error});
    return task->cleanup != NULL ? task->cleanup(task->argument, run->outcome) : 0;
}

static int let_go(void *state) {
    const lcr_run *const run = state;
    lcr_job_let_go(run->job);
    return 0;
}

/* ---- The run ---- */

/* In order. A throw counts as the task's, as its cleanup's, or not at all. */
static const struct {
    lcr_guest call;
    enum { OF_TASK, OF_CLEANUP, IGNORED } thrown;
} stages[] = {{call_before, OF_TASK},    {call_task, OF_TASK},     {skip_if_unwatched, IGNORED},
              {settle, IGNORED},         {call_after, OF_CLEANUP}, {report_cleanup, IGNORED},
              {report_failure, IGNORED}, {clean_up, OF_CLEANUP},   {report_cleanup, IGNORED},
              {let_go, IGNORED}};

static void end_stage(lcr_run *run, size_t stage, int error) {
    if (error != 0 && stages[stage].thrown == OF_TASK) {
        run->error = error;
    } else if (stages[stage].thrown == OF_CLEANUP) {
        run->cleanup_error = error;
    }
    run->stage++;
}

static int run_stages(void *state) {
    lcr_run *const run = state;
    /* Unrolled, the calls through the table become direct ones. */
#pragma GCC unroll 16
    for (size_t stage = 0; stage < sizeof stages / sizeof stages[0]; stage++) {
        if (run->stage == stage) {
            end_stage(run, stage, stages[stage].call(run));
        }
    }
    return 0;
}

static void resume_if_exited(void *state, int error) {
    lcr_run *const run = state;
    if (error == LCR_EXITED) {
        run->thread_ending = true;
        end_stage(run, run->stage, LCR_EXITED);
        run_stages(run);
        lcr_thread_exit_handled();
    }
}

void lcr_job_run(lcr_run *run) { lcr_guest_run(run_stages, run, resume_if_exited, run); }

void lcr_job_drop(lcr_run *run) {
    while (stages[run->stage].call != settle) {
        run->stage++;
    }
    lcr_job_run(run);
}
