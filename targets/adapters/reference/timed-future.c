/*
 * @summary The reference library's timed run as a future on an executor.
 * @sources reference/src
 */
#include "adapters/reference/kit/threads.h"

#include <lastcall/thread.h>
#include <lcr/invoke.h>

#include <stdlib.h>

typedef struct timed_task {
    lc_thread_body run;
    void *argument;
} timed_task;

static void *create_runner(void) {
    lcr_executor *executor;
    const lcr_executor_config config = {.core_size = 1};
    return lcr_executor_create(&executor, &config) == LCR_OK ? executor : NULL;
}

static void destroy_runner(void *executor) { lcr_executor_destroy(executor); }

static int call_task(void *argument, void **result) {
    (void)result;
    const timed_task *const task = argument;
    return task->run(task->argument);
}

static void free_task(void *task, void *result) {
    (void)result;
    free(task);
}

static lc_call_result timed_run(void *executor, lc_thread_body run, void *argument,
                                int64_t timeout_ns, int *error) {
    timed_task *const task = malloc(sizeof *task);
    if (task == NULL) {
        return LC_CALL_FAILED;
    }
    *task = (timed_task){run, argument};
    lcr_future *const future = lcr_future_create(
        &(lcr_callable){.call = call_task, .argument = task, .dispose = free_task});
    if (future == NULL) {
        free(task);
        return LC_CALL_FAILED;
    }
    const lcr_status status =
        lcr_invoke(executor, future, lcr_deadline_after(timeout_ns), NULL, error);
    lcr_future_release(future);
    return call_result(status);
}

LC_THREAD_ADAPTER(.name = "reference/timed-future", REFERENCE_THREADS,
                  .interrupted = lcr_interrupt_pending, .sleep = sleep_for, .timed_run = timed_run,
                  .create_runner = create_runner, .destroy_runner = destroy_runner,
                  .throws = LC_THROW_ERROR | LC_THROW_EXIT);
