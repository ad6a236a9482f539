#include "broken/future/kit/kit.h"
#include "adapters/reference/kit/threads.h"

#include <stdlib.h>

/* ---- Settling ---- */

KIT_STEP void kit_wake_waiters(kit_future *future) { lcr_cond_broadcast(&future->settled); }

KIT_STEP bool kit_settle(kit_future *future, lc_call_result outcome, lc_future_value value) {
    if (future->stage == KIT_SETTLED) {
        return false;
    }
    future->stage = KIT_SETTLED;
    future->outcome = outcome;
    future->value = value;
    kit_wake_waiters(future);
    return true;
}

/* ---- Running ---- */

KIT_STEP bool kit_begin(kit_future *future) {
    if (future->stage != KIT_WAITING) {
        return false;
    }
    future->stage = KIT_RUNNING;
    return true;
}

KIT_STEP int kit_end(kit_future *future, lc_future_value value) {
    kit_settle(future, value.error == 0 ? LC_CALL_DONE : LC_CALL_FAILED, value);
    return 0;
}

KIT_STEP int kit_run(void *future) {
    kit_future *const self = future;
    int uncaught = 0;
    pthread_mutex_lock(&self->mutex);
    if (kit_begin(self)) {
        self->runner = lcr_thread_self();
        pthread_mutex_unlock(&self->mutex);
        lc_future_value value = {0};
        value.error = lc_future_task_call(self->task, &value.result);
        pthread_mutex_lock(&self->mutex);
        self->runner = NULL;
        uncaught = kit_end(self, value);
    }
    pthread_mutex_unlock(&self->mutex);
    return uncaught;
}

/* ---- Cancelling ---- */

KIT_STEP lc_future_cancel_result kit_mark_cancelled(kit_future *future) {
    const bool waiting = future->stage == KIT_WAITING;
    if (!kit_settle(future, LC_CALL_CANCELLED, (lc_future_value){0})) {
        return LC_FUTURE_REFUSED;
    }
    return waiting ? LC_FUTURE_REMOVED : LC_FUTURE_CANCELLED;
}

KIT_STEP void kit_interrupt_runner(kit_future *future) {
    pthread_mutex_lock(&future->mutex);
    if (future->runner != NULL) {
        lcr_thread_interrupt(future->runner);
    }
    pthread_mutex_unlock(&future->mutex);
}

KIT_STEP void kit_stop_task(kit_future *future) {
    if (future->has_action) {
        lc_future_task_cancel(future->task);
    }
    kit_interrupt_runner(future);
}

static lc_future_cancel_result cancel(kit_future *future, bool interrupts) {
    pthread_mutex_lock(&future->mutex);
    const lc_future_cancel_result answer = kit_mark_cancelled(future);
    pthread_mutex_unlock(&future->mutex);
    if (interrupts && answer != LC_FUTURE_REFUSED) {
        kit_stop_task(future);
    }
    return answer;
}

KIT_STEP lc_future_cancel_result kit_cancel(void *future) { return cancel(future, false); }

KIT_STEP lc_future_cancel_result kit_cancel_interrupting(void *future) {
    return cancel(future, true);
}

/* ---- Waiting ---- */

KIT_STEP lcr_deadline kit_deadline(int64_t timeout_ns) { return lcr_deadline_after(timeout_ns); }

KIT_STEP lc_call_result kit_await(kit_future *future, lcr_deadline deadline,
                                  lc_future_value *value) {
    lcr_status status = LCR_OK;
    pthread_mutex_lock(&future->mutex);
    while (status == LCR_OK && future->stage != KIT_SETTLED) {
        status = lcr_cond_wait(&future->settled, &future->mutex, deadline);
    }
    *value = future->value;
    const lc_call_result result = status == LCR_OK ? future->outcome : call_result(status);
    pthread_mutex_unlock(&future->mutex);
    return result;
}

KIT_STEP lc_call_result kit_get(void *future, lc_future_value *value) {
    return kit_await(future, LCR_NEVER, value);
}

KIT_STEP lc_call_result kit_get_within(void *future, int64_t timeout_ns, lc_future_value *value) {
    return kit_await(future, kit_deadline(timeout_ns), value);
}

KIT_STEP void kit_give_up(kit_future *future) { kit_cancel_interrupting(future); }

KIT_STEP lc_call_result kit_timed_run(void *executor, lc_future_task *task, int64_t timeout_ns,
                                      lc_future_value *value) {
    kit_future *const future = kit_submit(executor, task);
    if (future == NULL) {
        return LC_CALL_FAILED;
    }
    const lc_call_result result = kit_await(future, kit_deadline(timeout_ns), value);
    kit_give_up(future);
    kit_release(future);
    return result;
}

/* ---- Making and freeing ---- */

static int tell_observer(void *observer, lcr_thread *thread, int error) {
    (void)thread;
    (void)error;
    lc_future_uncaught(observer);
    return 0;
}

KIT_STEP void *kit_create(const lc_future_config *config) {
    const lcr_thread_options threads = {.on_uncaught = tell_observer,
                                        .uncaught_context = config->observer};
    lcr_executor *executor;
    lcr_executor_create(&executor,
                        &(lcr_executor_config){.core_size = config->workers, .threads = threads});
    return executor;
}

KIT_STEP void kit_destroy(void *executor) { lcr_executor_destroy(executor); }

KIT_STEP void kit_release(void *future) {
    kit_future *const self = future;
    pthread_mutex_lock(&self->mutex);
    const bool last = --self->owners == 0;
    pthread_mutex_unlock(&self->mutex);
    if (last) {
        pthread_mutex_destroy(&self->mutex);
        free(self);
    }
}

static int let_go(void *future, lcr_outcome outcome) {
    (void)outcome;
    kit_release(future);
    return 0;
}

static void *submit(lcr_executor *executor, lc_future_task *task, bool has_action) {
    kit_future *const future = malloc(sizeof *future);
    if (future == NULL) {
        return NULL;
    }
    *future = (kit_future){
        .task = task, .has_action = has_action, .mutex = PTHREAD_MUTEX_INITIALIZER, .owners = 2};
    const lcr_task work = {.run = kit_run, .argument = future, .cleanup = let_go};
    if (lcr_executor_execute(executor, &work, LCR_NEVER) != LCR_OK) {
        free(future);
        return NULL;
    }
    return future;
}

KIT_STEP void *kit_submit(void *executor, lc_future_task *task) {
    return submit(executor, task, false);
}

KIT_STEP void *kit_submit_with_action(void *executor, lc_future_task *task) {
    return submit(executor, task, true);
}
