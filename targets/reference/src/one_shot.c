#include <lcr/executor.h>
#include <lcr/one_shot.h>

/* `*accepted` counts the tasks whose cleanup the executor calls. */
static lcr_status run_all(lcr_executor *executor, const lcr_task *tasks, size_t count,
                          lcr_deadline deadline, size_t *accepted) {
    lcr_status status = lcr_checkpoint();
    while (status == LCR_OK && *accepted < count) {
        status = lcr_executor_execute(executor, &tasks[*accepted], deadline);
        *accepted += status == LCR_OK;
    }
    if (status == LCR_OK) {
        lcr_executor_shutdown(executor);
        status = lcr_executor_await_termination(executor, deadline);
    }
    if (status != LCR_OK) {
        lcr_executor_shutdown_now(executor);
        return status;
    }
    return lcr_executor_get_stats(executor).ended[LCR_TASK_COMPLETED] == count ? LCR_OK
                                                                               : LCR_FAILED;
}

lcr_status lcr_one_shot(const lcr_task *tasks, size_t count, unsigned workers,
                        lcr_deadline deadline) {
    const lcr_executor_config config = {.core_size = workers, .threads = {.name = "one-shot"}};
    lcr_executor *executor = NULL;
    size_t accepted = 0;
    lcr_status status = lcr_executor_create(&executor, &config);
    if (status == LCR_OK) {
        status = run_all(executor, tasks, count, deadline, &accepted);
        lcr_executor_destroy(executor);
    }
    for (size_t i = accepted; i < count; i++) {
        const int error =
            tasks[i].cleanup != NULL ? tasks[i].cleanup(tasks[i].argument, LCR_TASK_DROPPED) : 0;
        if (error != 0) {
            lcr_report_uncaught(error);
        }
    }
    return status;
}
