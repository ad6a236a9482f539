/*
 * @summary The reference executor when it grows eagerly, with plain tasks, priorities and groups.
 * @sources reference/src
 */
#include <lastcall/pool.h>

#include <lcr/group.h>

#include <stdlib.h>

typedef struct pool {
    lcr_executor *executor;
    lcr_group *results; /* NULL unless they are kept */
} pool;

static lcr_executor *executor_of(void *handle) { return ((pool *)handle)->executor; }

static void destroy(void *handle) {
    const pool self = *(pool *)handle;
    lcr_group_destroy(self.results);
    lcr_executor_destroy(self.executor);
    free(handle);
}

static void *create(const lc_pool_config *config) {
    const lcr_executor_config settings = {.core_size = config->workers,
                                          .max_size = config->max_workers,
                                          .keep_alive_ns = config->keep_alive_ns,
                                          .grows_eagerly = true,
                                          .capacity = config->capacity > 0 ? config->capacity
                                                                           : LCR_HAND_OFF};
    pool *const self = calloc(1, sizeof *self);
    if (self == NULL || lcr_executor_create(&self->executor, &settings) != LCR_OK) {
        free(self);
        return NULL;
    }
    self->results = config->keeps_results ? lcr_group_create(self->executor, true) : NULL;
    if (config->keeps_results && self->results == NULL) {
        destroy(self);
        return NULL;
    }
    return self;
}

static int clean_up(void *task, lcr_outcome outcome) {
    if (outcome == LCR_TASK_COMPLETED) {
        lc_task_completed(task);
    } else if (outcome == LCR_TASK_DROPPED) {
        lc_task_returned(task);
    }
    lc_task_release(task);
    return 0;
}

static lc_submit_result submit_to(lcr_executor *executor, lcr_group *group, lc_task *task,
                                  unsigned priority) {
    const lcr_task own = {
        .run = lc_task_call, .argument = task, .cleanup = clean_up, .priority = priority};
    const lcr_status status = group != NULL ? lcr_group_execute(group, &own, LCR_NEVER)
                                            : lcr_executor_execute(executor, &own, LCR_NEVER);
    return status == LCR_OK ? LC_ACCEPTED : LC_REJECTED;
}

static lc_submit_result submit_ranked(void *handle, lc_task *task, unsigned priority) {
    return submit_to(executor_of(handle), ((pool *)handle)->results, task, priority);
}

static lc_submit_result submit(void *handle, lc_task *task) {
    return submit_ranked(handle, task, 0);
}

static lc_task *collect(void *handle) {
    void *task = NULL;
    while (lcr_group_next(((pool *)handle)->results, &task, lcr_deadline_after(LCR_SECOND)) ==
           LCR_TIMED_OUT) {
    }
    return task;
}

static void shutdown_gracefully(void *handle) { lcr_executor_shutdown(executor_of(handle)); }

static bool await_termination(void *handle, int64_t timeout_ns) {
    return lcr_executor_await_termination(executor_of(handle), lcr_deadline_after(timeout_ns)) ==
           LCR_OK;
}

static void shutdown_now(void *handle) { lcr_executor_shutdown_now(executor_of(handle)); }

static void *create_group(void *handle) { return lcr_group_create(executor_of(handle), false); }

static lc_submit_result submit_to_group(void *group, lc_task *task) {
    return submit_to(NULL, group, task, 0);
}

static void wait_group(void *group) { lcr_group_wait(group, LCR_NEVER); }

static void destroy_group(void *group) { lcr_group_destroy(group); }

LC_POOL_ADAPTER(.name = "reference/pool-eager",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_RETURNS_DROPPED |
                            LC_REJECTS_AFTER_SHUTDOWN | LC_BOUNDED | LC_FIFO | LC_TASKS_MAY_SUBMIT |
                            LC_GROWS_EAGERLY | LC_HANDS_OFF | LC_DESTROY_FREES_SUBMITTERS |
                            LC_COMPLETES | LC_COLLECTS_IN_ORDER | LC_RELEASES_TASKS |
                            LC_TASKS_MAY_DESTROY,
                .create = create, .submit = submit, .destroy = destroy,
                .shutdown = shutdown_gracefully, .await_termination = await_termination,
                .shutdown_now = shutdown_now, .when_full = LC_FULL_BLOCKS,
                .submit_ranked = submit_ranked, .collect = collect, .create_group = create_group,
                .submit_to_group = submit_to_group, .wait_group = wait_group,
                .destroy_group = destroy_group);
