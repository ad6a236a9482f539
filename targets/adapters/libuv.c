/*
 * @summary libuv's process-wide work queue, driven from one event loop.
 * @pkg-config libuv
 * @package libuv1-dev
 */
#include <lastcall/pool.h>
#include <stdio.h>
#include <stdlib.h>
#include <uv.h>

_Static_assert(sizeof(uv_work_t) <= LC_TASK_DATA_SIZE, "the request lives in the task");

static void run(uv_work_t *request) { lc_task_run(request->data); }

static void *create(const lc_pool_config *config) {
    char size[16];
    snprintf(size, sizeof size, "%u", config->workers);
    uv_loop_t *loop = malloc(sizeof *loop);
    if (!loop || setenv("UV_THREADPOOL_SIZE", size, 1) != 0 || uv_loop_init(loop) != 0) {
        free(loop);
        return NULL;
    }
    return loop;
}

static lc_submit_result submit(void *loop, lc_task *task) {
    uv_work_t *request = lc_task_data(task);
    request->data = task;
    return uv_queue_work(loop, request, run, NULL) == 0 ? LC_ACCEPTED : LC_REJECTED;
}

static lc_cancel_result cancel(void *loop, lc_task *task) {
    (void)loop;
    return uv_cancel(lc_task_data(task)) == 0 ? LC_CANCEL_REMOVED : LC_CANCEL_REFUSED;
}

static void wait_idle(void *loop) { uv_run(loop, UV_RUN_DEFAULT); }

static void destroy(void *loop) {
    wait_idle(loop); /* a loop cannot be closed while it has requests */
    uv_loop_close(loop);
    free(loop);
    uv_library_shutdown(); /* what exit would do: it joins the workers */
}

LC_POOL_ADAPTER(.name = "libuv", .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS,
                .limits = LC_ONE_PER_PROCESS | LC_OWNER_THREAD_ONLY, .create = create,
                .submit = submit, .destroy = destroy, .wait_idle = wait_idle, .cancel = cancel);
