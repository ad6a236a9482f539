/*
 * @summary The reference executor when it sizes itself, and outlives fork and exit.
 * @sources reference/src
 */
#include <lastcall/pool.h>

#include <lcr/per_process.h>

#include <stdlib.h>

static void *create(const lc_pool_config *config) {
    (void)config;
    lcr_per_process *const holder = calloc(1, sizeof *holder);
    if (holder != NULL && lcr_per_process_get(holder) == NULL) {
        free(holder);
        return NULL;
    }
    return holder;
}

static int hand_back(void *task, lcr_outcome outcome) {
    if (outcome == LCR_TASK_DROPPED) {
        lc_task_returned(task);
    }
    return 0;
}

static lc_submit_result submit(void *holder, lc_task *task) {
    const lcr_task own = {.run = lc_task_call, .argument = task, .cleanup = hand_back};
    return lcr_executor_execute(lcr_per_process_get(holder), &own, LCR_NEVER) == LCR_OK
               ? LC_ACCEPTED
               : LC_REJECTED;
}

static void destroy(void *holder) {
    lcr_per_process_clear(holder);
    free(holder);
}

static void shutdown_gracefully(void *holder) {
    lcr_executor_shutdown(lcr_per_process_get(holder));
}

static void shutdown_now(void *holder) { lcr_executor_shutdown_now(lcr_per_process_get(holder)); }

static bool await_termination(void *holder, int64_t timeout_ns) {
    return lcr_executor_await_termination(lcr_per_process_get(holder),
                                          lcr_deadline_after(timeout_ns)) == LCR_OK;
}

LC_POOL_ADAPTER(.name = "reference/pool-per-process",
                .promises = LC_DESTROY_DRAINS | LC_RETURNS_DROPPED | LC_SURVIVES_FORK |
                            LC_SURVIVES_EXIT,
                .limits = LC_OWN_SIZE, .create = create, .submit = submit, .destroy = destroy,
                .shutdown = shutdown_gracefully, .await_termination = await_termination,
                .shutdown_now = shutdown_now);
