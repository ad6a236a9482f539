/* A future's mutex is never held together with an executor's. */
#include "executor_state.h"

#include <stdlib.h>

struct lcr_future {
    lcr_job *place;        /* guarded by the executor's mutex */
    lcr_callable callable; /* constant */
    void *result;          /* the runner's until it leaves, then constant */

    pthread_mutex_t mutex;
    lcr_cond changed; /* guarded by mutex, like all below */
    size_t references;
    bool claimed;
    bool started;
    lcr_executor *executor; /* may be gone, so only compare it */
    lcr_thread *runner;
    bool runner_interrupted; /* by a cancel, and not by anyone before */
    bool done;
    lcr_status status; /* LCR_OK, LCR_FAILED or LCR_CANCELLED; set with `done`, like the next two */
    lcr_outcome outcome;
    int error;
    int cancel_error;
    const lcr_future_listener *listener;
};

lcr_future *lcr_future_create(const lcr_callable *callable) {
    lcr_future *const future = callable->call != NULL ? malloc(sizeof *future) : NULL;
    if (future == NULL) {
        return NULL;
    }
    *future = (lcr_future){.callable = *callable, .references = 1};
    if (callable->token != NULL) {
        lcr_token_retain(callable->token);
    }
    pthread_mutex_init(&future->mutex, NULL);
    return future;
}

lcr_future *lcr_future_retain(lcr_future *future) {
    pthread_mutex_lock(&future->mutex);
    future->references++;
    pthread_mutex_unlock(&future->mutex);
    return future;
}

void lcr_future_release(lcr_future *future) {
    if (future == NULL) {
        return;
    }
    pthread_mutex_lock(&future->mutex);
    const bool last = --future->references == 0;
    pthread_mutex_unlock(&future->mutex);
    if (!last) {
        return;
    }
    if (future->callable.dispose != NULL) {
        future->callable.dispose(future->callable.argument, future->result);
    }
    lcr_token_release(future->callable.token);
    pthread_mutex_destroy(&future->mutex);
    free(future);
}

/* ---- Settling. The caller holds the mutex. ---- */

static void tell_listener(const lcr_future *future) {
    if (future->done && future->listener != NULL) {
        future->listener->settled(future->listener->state, future, future->status == LCR_OK);
    }
}

static bool settle(lcr_future *future, lcr_status status, lcr_outcome outcome, int error) {
    if (future->done) {
        return false;
    }
    future->done = true;
    future->status = status;
    future->outcome = outcome;
    future->error = error;
    tell_listener(future);
    return true;
}

/* ---- Starting and running ---- */

lcr_job **lcr_future_place(lcr_future *future) { return &future->place; }

bool lcr_future_claim(lcr_future *future, lcr_job *job) {
    const lcr_callable *const callable = &future->callable;
    *job = (lcr_job){.task = {.argument = callable->argument, .token = callable->token},
                     .future = future};
    pthread_mutex_lock(&future->mutex);
    const bool was_free = !future->claimed;
    future->claimed = true;
    future->references += was_free;
    pthread_mutex_unlock(&future->mutex);
    return was_free;
}

void lcr_future_unclaim(lcr_future *future) {
    pthread_mutex_lock(&future->mutex);
    future->claimed = false;
    pthread_mutex_unlock(&future->mutex);
}

void lcr_future_accepted(lcr_future *future, lcr_executor *executor) {
    pthread_mutex_lock(&future->mutex);
    future->executor = executor;
    lcr_cond_broadcast(&future->changed);
    pthread_mutex_unlock(&future->mutex);
}

bool lcr_future_enter(lcr_future *future) {
    pthread_mutex_lock(&future->mutex);
    const bool starts = !future->done;
    future->started = starts;
    future->runner = starts ? lcr_thread_self() : NULL;
    pthread_mutex_unlock(&future->mutex);
    return starts;
}

int lcr_future_call(lcr_future *future) {
    return future->callable.call(future->callable.argument, &future->result);
}

lcr_outcome lcr_future_leave(lcr_future *future, lcr_outcome outcome, int error, bool has_result) {
    const lcr_status without_result = outcome == LCR_TASK_FAILED ? LCR_FAILED : LCR_CANCELLED;
    pthread_mutex_lock(&future->mutex);
    future->runner = NULL;
    if (future->runner_interrupted) {
        lcr_interrupt_clear();
    }
    settle(future, has_result ? LCR_OK : without_result, outcome, error);
    outcome = future->outcome;
    lcr_cond_broadcast(&future->changed);
    pthread_mutex_unlock(&future->mutex);
    return outcome;
}

bool lcr_future_reports_uncaught(const lcr_future *future) {
    return future->callable.reports_uncaught;
}

lcr_status lcr_future_run(lcr_future *future) {
    static const lcr_executor_hooks no_hooks = {0};
    lcr_job job;
    if (!lcr_future_claim(future, &job)) {
        return LCR_INVALID;
    }
    lcr_job_run(&(lcr_run){.job = &job, .hooks = &no_hooks});
    return LCR_OK;
}

/* ---- Cancelling ---- */

static int call_cancel_action(void *state) {
    const lcr_callable *const callable = &((const lcr_future *)state)->callable;
    return callable->on_cancel != NULL ? lcr_guest_contain(callable->on_cancel, callable->argument)
                                       : 0;
}

/* Under the mutex, so the runner cannot have moved on to another task. */
static void interrupt_runner(void *state, int cancel_error) {
    lcr_future *const future = state;
    pthread_mutex_lock(&future->mutex);
    future->cancel_error = cancel_error;
    if (future->runner != NULL) {
        future->runner_interrupted = !lcr_thread_is_interrupted(future->runner);
        lcr_thread_interrupt(future->runner);
    }
    pthread_mutex_unlock(&future->mutex);
}

bool lcr_future_cancel_as(lcr_future *future, lcr_cancel_mode mode, lcr_outcome outcome) {
    pthread_mutex_lock(&future->mutex);
    const bool cancelled = settle(future, LCR_CANCELLED, outcome, 0);
    lcr_cond_broadcast(&future->changed);
    pthread_mutex_unlock(&future->mutex);
    if (cancelled && mode == LCR_CANCEL_INTERRUPT) {
        lcr_guest_run(call_cancel_action, future, interrupt_runner, future);
    }
    return cancelled;
}

bool lcr_future_cancel(lcr_future *future, lcr_cancel_mode mode) {
    return lcr_future_cancel_as(future, mode, LCR_TASK_CANCELLED);
}

/* ---- Waiting ---- */

static lcr_status await_end(lcr_future *future, lcr_deadline deadline, bool until_out) {
    lcr_status status = lcr_checkpoint();
    bool may_starve = lcr_deadline_is_never(deadline);
    pthread_mutex_lock(&future->mutex);
    while (status == LCR_OK && (!future->done || (until_out && future->runner != NULL))) {
        lcr_executor *const executor = future->executor;
        if (may_starve && executor != NULL && !future->started) {
            may_starve = false;
            pthread_mutex_unlock(&future->mutex);
            status = lcr_executor_expedite(executor, future);
            pthread_mutex_lock(&future->mutex);
        } else {
            status = lcr_cond_wait(&future->changed, &future->mutex, deadline);
        }
    }
    pthread_mutex_unlock(&future->mutex);
    return status;
}

lcr_status lcr_future_wait(lcr_future *future, lcr_deadline deadline) {
    return await_end(future, deadline, false);
}

lcr_status lcr_future_join(lcr_future *future, lcr_deadline deadline) {
    return await_end(future, deadline, true);
}

lcr_status lcr_future_get(lcr_future *future, lcr_deadline deadline, void **result, int *error) {
    const lcr_status status = lcr_future_wait(future, deadline);
    if (status != LCR_OK) {
        return status;
    }
    /* No lock: having settled, these fields never change. */
    if (future->status == LCR_OK && result != NULL) {
        *result = future->result;
    }
    if (future->status == LCR_FAILED && error != NULL) {
        *error = future->error;
    }
    return future->status;
}

void lcr_future_listen(lcr_future *future, const lcr_future_listener *listener) {
    pthread_mutex_lock(&future->mutex);
    future->listener = listener;
    tell_listener(future);
    pthread_mutex_unlock(&future->mutex);
}

/* ---- Queries ---- */

typedef struct snapshot {
    bool started, done, cancelled;
    int cancel_error;
} snapshot;

static snapshot look_at(lcr_future *future) {
    pthread_mutex_lock(&future->mutex);
    const snapshot seen = {future->started, future->done, future->status == LCR_CANCELLED,
                           future->cancel_error};
    pthread_mutex_unlock(&future->mutex);
    return seen;
}

bool lcr_future_has_started(lcr_future *future) { return look_at(future).started; }

bool lcr_future_is_done(lcr_future *future) { return look_at(future).done; }

bool lcr_future_is_cancelled(lcr_future *future) { return look_at(future).cancelled; }

int lcr_future_cancel_error(lcr_future *future) { return look_at(future).cancel_error; }
