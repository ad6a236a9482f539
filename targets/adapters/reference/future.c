/*
 * @summary The reference library's futures, on its executor.
 * @sources reference/src
 */
#include "adapters/reference/kit/threads.h"

#include <lastcall/future.h>
#include <lcr/invoke.h>

#include <stdlib.h>

static int uncaught(void *observer, lcr_thread *thread, int error) {
    (void)thread;
    (void)error;
    lc_future_uncaught(observer);
    return 0;
}

static void *create(const lc_future_config *config) {
    const lcr_executor_config settings = {
        .core_size = config->workers,
        .threads = {.on_uncaught = uncaught, .uncaught_context = config->observer}};
    lcr_executor *executor;
    return lcr_executor_create(&executor, &settings) == LCR_OK ? executor : NULL;
}

static void destroy(void *executor) { lcr_executor_destroy(executor); }

static lcr_future *future_for(lc_future_task *task, lcr_guest on_cancel) {
    return lcr_future_create(
        &(lcr_callable){.call = lc_future_task_call, .argument = task, .on_cancel = on_cancel});
}

static void *submit_future(lcr_executor *executor, lcr_future *future) {
    if (future != NULL && lcr_executor_submit(executor, future, LCR_NEVER) != LCR_OK) {
        lcr_future_release(future);
        return NULL;
    }
    return future;
}

static void *submit(void *executor, lc_future_task *task) {
    return submit_future(executor, future_for(task, NULL));
}

static void *submit_with_action(void *executor, lc_future_task *task) {
    return submit_future(executor, future_for(task, lc_future_task_cancel));
}

static void release(void *future) { lcr_future_release(future); }

static lc_call_result get(void *future, lc_future_value *value) {
    return call_result(lcr_future_get(future, LCR_NEVER, &value->result, &value->error));
}

static lc_call_result get_within(void *future, int64_t timeout_ns, lc_future_value *value) {
    return call_result(
        lcr_future_get(future, lcr_deadline_after(timeout_ns), &value->result, &value->error));
}

static lc_future_cancel_result cancel_as(lcr_future *future, lcr_cancel_mode mode) {
    if (!lcr_future_cancel(future, mode)) {
        return LC_FUTURE_REFUSED;
    }
    return lcr_future_has_started(future) ? LC_FUTURE_CANCELLED : LC_FUTURE_REMOVED;
}

static lc_future_cancel_result cancel(void *future) {
    return cancel_as(future, LCR_CANCEL_QUIETLY);
}

static lc_future_cancel_result cancel_interrupting(void *future) {
    return cancel_as(future, LCR_CANCEL_INTERRUPT);
}

static bool is_done(void *future) { return lcr_future_is_done(future); }

static bool is_cancelled(void *future) { return lcr_future_is_cancelled(future); }

static lc_call_result timed_run(void *executor, lc_future_task *task, int64_t timeout_ns,
                                lc_future_value *value) {
    lcr_future *const future = future_for(task, NULL);
    if (future == NULL) {
        return LC_CALL_FAILED;
    }
    const lcr_status status =
        lcr_invoke(executor, future, lcr_deadline_after(timeout_ns), &value->result, &value->error);
    lcr_future_release(future);
    return call_result(status);
}

/* Waits for all the tasks or, given a place for a value, for any. */
static lc_call_result invoke(void *executor, lc_future_task *const *tasks, size_t count,
                             int64_t timeout_ns, lc_future_value *value) {
    const lcr_deadline deadline = lcr_deadline_after(timeout_ns);
    lcr_future **const futures = calloc(count, sizeof(lcr_future *));
    size_t made = 0;
    while (futures != NULL && made < count && (futures[made] = future_for(tasks[made], NULL))) {
        made++;
    }
    lcr_status status = LCR_NO_MEMORY;
    size_t winner;
    if (made == count && value == NULL) {
        status = lcr_invoke_all(executor, futures, count, deadline);
    } else if (made == count && count > 0 &&
               (status = lcr_invoke_any(executor, futures, count, deadline, &winner)) == LCR_OK) {
        lcr_shield_begin();
        status = lcr_future_get(futures[winner], LCR_NO_WAIT, &value->result, NULL);
        lcr_shield_end();
    }
    while (made > 0) {
        lcr_future_release(futures[--made]);
    }
    free(futures);
    return call_result(status);
}

static lc_call_result invoke_all(void *executor, lc_future_task *const *tasks, size_t count,
                                 int64_t timeout_ns) {
    return invoke(executor, tasks, count, timeout_ns, NULL);
}

LC_FUTURE_ADAPTER(.name = "reference/future",
                  .promises = LC_FUTURE_QUEUES | LC_FUTURE_CANCELS_AT_ONCE, .create = create,
                  .submit = submit, .get = get, .release = release, .destroy = destroy,
                  .get_within = get_within, .cancel = cancel,
                  .cancel_interrupting = cancel_interrupting, .interrupted = lcr_interrupt_pending,
                  .is_done = is_done, .is_cancelled = is_cancelled,
                  .submit_with_action = submit_with_action, .timed_run = timed_run,
                  .invoke_all = invoke_all, .invoke_any = invoke, REFERENCE_THREADS,
                  .throws = LC_THROW_ERROR | LC_THROW_EXIT,
                  .hook_throws = LC_THROW_ERROR | LC_THROW_EXIT);
