/* Stopping an executor. Its state only ever advances. */
#include "executor_state.h"
#include "thread_state.h"

/* ---- Termination ---- */

static void unlock_or_free(lcr_executor *executor) {
    const bool last = executor->abandoned && executor->state == LCR_EXECUTOR_TERMINATED &&
                      LIST_EMPTY(&executor->live);
    pthread_mutex_unlock(&executor->mutex);
    if (last) {
        lcr_executor_free(executor, false);
    }
}

/* Takes the mutex held, and unlocks it. */
static void become_terminated(lcr_executor *executor) {
    executor->state = LCR_EXECUTOR_TERMINATED;
    lcr_cond_broadcast(&executor->terminated);
    unlock_or_free(executor);
}

typedef struct farewell {
    lcr_executor *executor;
    lcr_duty duty;
} farewell;

static int call_terminated_hook(void *state) {
    const lcr_executor_hooks *const hooks = &((const farewell *)state)->executor->config.hooks;
    return hooks->terminated(hooks->context);
}

static void after_terminated_hook(void *state, int error) {
    const farewell *const call = state;
    lcr_duty_end(&call->duty);
    lcr_executor_hook_failed(call->executor, NULL, error);
}

static int run_terminated_hook(void *executor) {
    farewell call = {.executor = executor};
    lcr_duty_begin(&call.duty, executor);
    return lcr_guest_run(call_terminated_hook, &call, after_terminated_hook, &call);
}

/* The hook gets a thread of its own: this one may be a caller's, or be ending already. */
static int contain_terminated_hook(void *state) {
    lcr_executor *const executor = state;
    const bool wanted = executor->config.hooks.terminated != NULL;
    return wanted ? lcr_guest_contain(run_terminated_hook, executor) : 0;
}

static void finish_termination(void *state, int error) {
    (void)error; /* it has been reported */
    lcr_executor *const executor = state;
    lcr_hooks_emit(&executor->config.hooks, (lcr_event){.kind = LCR_EVENT_TERMINATED});
    pthread_mutex_lock(&executor->mutex);
    become_terminated(executor);
}

/* Termination does not wait for idle workers to notice the stop. Only freeing does. */
void lcr_executor_leave(lcr_executor *executor) {
    const bool stopped =
        executor->state == LCR_EXECUTOR_DRAINING || executor->state == LCR_EXECUTOR_STOPPING;
    if (!stopped || executor->unfinished > 0 || executor->holds > 0) {
        unlock_or_free(executor);
        return;
    }
    executor->state = LCR_EXECUTOR_TERMINATING;
    const lcr_executor_hooks *const hooks = &executor->config.hooks;
    if (hooks->terminated == NULL && hooks->observe == NULL) {
        become_terminated(executor);
        return;
    }
    pthread_mutex_unlock(&executor->mutex);
    lcr_guest_run(contain_terminated_hook, executor, finish_termination, executor);
}

lcr_status lcr_executor_await_termination(lcr_executor *executor, lcr_deadline deadline) {
    lcr_status status = lcr_on_duty(executor) ? LCR_INVALID : lcr_checkpoint();
    pthread_mutex_lock(&executor->mutex);
    if (status == LCR_OK && executor->state != LCR_EXECUTOR_TERMINATED) {
        status = lcr_cond_wait(&executor->terminated, &executor->mutex, deadline);
    }
    pthread_mutex_unlock(&executor->mutex);
    return status;
}

/* ---- Stops ---- */

/* The caller holds the mutex. */
static void interrupt_workers(lcr_executor *executor) {
    lcr_worker *worker;
    LIST_FOREACH(worker, &executor->live, link) {
        worker->cut_short |= worker->busy;
        lcr_thread_interrupt(worker->thread);
    }
}

/* The caller holds the mutex, which this lets go of for a while. */
static void enter(lcr_executor *executor, lcr_executor_state state, lcr_event_kind event) {
    lcr_wakeups idle_workers = {0};
    executor->state = state;
    executor->paused = false;
    lcr_cond_wake_later(&executor->has_work, &idle_workers);
    lcr_executor_wake_all(executor);
    lcr_wakers_call(executor->on_stop);
    if (idle_workers.count > 0 || executor->config.hooks.observe != NULL) {
        executor->holds++;
        pthread_mutex_unlock(&executor->mutex);
        lcr_wakeups_deliver(&idle_workers);
        lcr_hooks_emit(&executor->config.hooks, (lcr_event){.kind = event});
        pthread_mutex_lock(&executor->mutex);
        executor->holds--;
    }
}

/* Returns how many tasks it dropped. */
static size_t advance(lcr_executor *executor, lcr_executor_state state, lcr_event_kind event) {
    lcr_backlog backlog = {0};
    pthread_mutex_lock(&executor->mutex);
    if (state == LCR_EXECUTOR_STOPPING) {
        interrupt_workers(executor); /* again at each call, for tasks that swallowed the last */
        backlog = lcr_executor_take_backlog(executor);
    }
    if (executor->state < state) {
        enter(executor, state, event);
    }
    lcr_executor_leave(executor);
    const size_t dropped = backlog.count;
    lcr_executor_drop_all(executor, &backlog);
    return dropped;
}

void lcr_executor_shutdown(lcr_executor *executor) {
    advance(executor, LCR_EXECUTOR_DRAINING, LCR_EVENT_SHUTDOWN);
}

size_t lcr_executor_shutdown_now(lcr_executor *executor) {
    return advance(executor, LCR_EXECUTOR_STOPPING, LCR_EVENT_SHUTDOWN_NOW);
}

static lcr_status await_uninterruptibly(lcr_executor *executor, lcr_deadline deadline) {
    lcr_shield_begin();
    const lcr_status status = lcr_executor_await_termination(executor, deadline);
    lcr_shield_end();
    return status;
}

lcr_status lcr_executor_stop(lcr_executor *executor, int64_t graceful_ns, int64_t abrupt_ns) {
    lcr_executor_shutdown(executor);
    const lcr_status graceful =
        lcr_executor_await_termination(executor, lcr_deadline_after(graceful_ns));
    if (graceful == LCR_OK) {
        return LCR_OK;
    }
    lcr_executor_shutdown_now(executor);
    const lcr_status abrupt = await_uninterruptibly(executor, lcr_deadline_after(abrupt_ns));
    if (graceful == LCR_INTERRUPTED) {
        lcr_interrupt_restore();
    }
    return abrupt;
}

/* ---- Letting go ---- */

static void free_when_terminated(lcr_executor *executor) {
    pthread_mutex_lock(&executor->mutex);
    executor->abandoned = true;
    unlock_or_free(executor);
}

/* After termination no worker starts, and none frees another's record. */
static void join_stragglers(lcr_executor *executor) {
    pthread_mutex_lock(&executor->mutex);
    while (!LIST_EMPTY(&executor->live)) {
        lcr_thread *const thread = LIST_FIRST(&executor->live)->thread;
        pthread_mutex_unlock(&executor->mutex);
        lcr_thread_join_uninterruptibly(thread, LCR_NEVER);
        pthread_mutex_lock(&executor->mutex);
    }
    pthread_mutex_unlock(&executor->mutex);
}

void lcr_executor_destroy(lcr_executor *executor) {
    if (executor == NULL) {
        return;
    }
    lcr_executor_shutdown(executor);
    if (await_uninterruptibly(executor, LCR_NEVER) == LCR_OK) {
        join_stragglers(executor);
        lcr_executor_free(executor, true);
    } else {
        free_when_terminated(executor); /* it would be waiting for itself */
    }
}

void lcr_executor_abandon(lcr_executor *executor) {
    lcr_executor_shutdown_now(executor);
    free_when_terminated(executor);
}
