#include "executor_state.h"

#include <lcr/invoke.h>

typedef struct batch {
    /* Used by the caller alone. */
    lcr_executor *executor;
    lcr_future *const *futures;
    size_t count;
    lcr_deadline deadline;
    bool one_is_enough;
    lcr_future_listener listener;
    lcr_status status;

    pthread_mutex_t mutex; /* comes after a future's in the lock order */
    lcr_cond progressed;   /* guarded by mutex, like all below */
    size_t settled;
    const lcr_future *winner;
} batch;

static void on_settled(void *state, const lcr_future *future, bool has_result) {
    batch *const work = state;
    pthread_mutex_lock(&work->mutex);
    work->settled++;
    if (has_result && work->one_is_enough && work->winner == NULL) {
        work->winner = future;
    }
    lcr_cond_signal(&work->progressed);
    pthread_mutex_unlock(&work->mutex);
}

static bool has_winner(batch *work) {
    pthread_mutex_lock(&work->mutex);
    const bool won = work->winner != NULL;
    pthread_mutex_unlock(&work->mutex);
    return won;
}

/* Waits until there is a winner, or more than `known` have settled. Updates `known`. */
static lcr_status await_progress(batch *work, size_t *known) {
    lcr_status status = LCR_OK;
    pthread_mutex_lock(&work->mutex);
    if (work->winner == NULL && work->settled == *known) {
        status = lcr_cond_wait(&work->progressed, &work->mutex, work->deadline);
    }
    *known = work->settled;
    pthread_mutex_unlock(&work->mutex);
    return status;
}

static lcr_status submit_all(batch *work) {
    lcr_status status = LCR_OK;
    for (size_t i = 0; status == LCR_OK && i < work->count && !has_winner(work); i++) {
        status = lcr_deadline_passed(work->deadline) ? LCR_TIMED_OUT : lcr_checkpoint();
        if (status == LCR_OK) {
            lcr_future_listen(work->futures[i], &work->listener);
            status = lcr_executor_submit(work->executor, work->futures[i], work->deadline);
        }
    }
    return status;
}

/* A caller that is one of the executor's tasks has stand-ins run the futures one at a time. */
static lcr_status await_all(batch *work) {
    lcr_status status = LCR_OK;
    size_t settled = 0;
    size_t oldest = 0;
    while (status == LCR_OK && settled < work->count && !has_winner(work)) {
        while (oldest < work->count && lcr_future_is_done(work->futures[oldest])) {
            oldest++;
        }
        if (oldest < work->count && lcr_deadline_is_never(work->deadline)) {
            status = lcr_executor_expedite(work->executor, work->futures[oldest]);
        }
        if (status == LCR_OK) {
            status = await_progress(work, &settled);
        }
    }
    return status;
}

static int submit_and_wait(void *state) {
    batch *const work = state;
    work->status = submit_all(work);
    if (work->status == LCR_OK) {
        work->status = await_all(work);
    }
    return 0;
}

/* Newest first, so that a worker that is set free does not start one that is about to go. */
static void cancel_leftovers(void *state, int error) {
    (void)error; /* a task that the caller ran may be ending this thread */
    batch *const work = state;
    const lcr_outcome why = work->status == LCR_TIMED_OUT ? LCR_TASK_TIMED_OUT : LCR_TASK_CANCELLED;
    for (size_t i = work->count; i-- > 0;) {
        lcr_future_cancel_as(work->futures[i], LCR_CANCEL_INTERRUPT, why);
        lcr_future_listen(work->futures[i], NULL);
    }
    pthread_mutex_destroy(&work->mutex);
}

static lcr_status invoke(batch *work) {
    work->listener = (lcr_future_listener){on_settled, work};
    pthread_mutex_init(&work->mutex, NULL);
    lcr_guest_run(submit_and_wait, work, cancel_leftovers, work);
    return work->status;
}

lcr_status lcr_invoke_all(lcr_executor *executor, lcr_future *const *futures, size_t count,
                          lcr_deadline deadline) {
    batch work = {.executor = executor, .futures = futures, .count = count, .deadline = deadline};
    return invoke(&work);
}

lcr_status lcr_invoke_any(lcr_executor *executor, lcr_future *const *futures, size_t count,
                          lcr_deadline deadline, size_t *winner) {
    batch work = {.executor = executor,
                  .futures = futures,
                  .count = count,
                  .deadline = deadline,
                  .one_is_enough = true};
    const lcr_status status = invoke(&work);
    for (size_t i = 0; i < count; i++) {
        if (futures[i] == work.winner) {
            if (status == LCR_INTERRUPTED) {
                lcr_interrupt_restore(); /* the result is returned in its place */
            }
            *winner = i;
            return LCR_OK;
        }
    }
    return status == LCR_OK ? LCR_FAILED : status;
}

lcr_status lcr_invoke(lcr_executor *executor, lcr_future *future, lcr_deadline deadline,
                      void **result, int *error) {
    lcr_status status = lcr_invoke_all(executor, &future, 1, deadline);
    if (status == LCR_OK) {
        lcr_shield_begin();
        status = lcr_future_get(future, LCR_NO_WAIT, result, error);
        lcr_shield_end();
    }
    return status;
}
