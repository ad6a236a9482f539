/*
 * @summary C-Thread-Pool, compiled from the source that Debian ships.
 * @sources /usr/share/cthreadpool/thpool.c
 * @flags -I/usr/include/cthreadpool
 * @package cthreadpool-dev
 * @requires /usr/share/cthreadpool/thpool.c
 */
#include <lastcall/pool.h>
#include <thpool.h>

static void *create(const lc_pool_config *config) { return thpool_init((int)config->workers); }
static void destroy(void *pool) { thpool_destroy(pool); }
static void wait_idle(void *pool) { thpool_wait(pool); }
static void hold(void *pool) { thpool_pause(pool); }
static void release(void *pool) { thpool_resume(pool); }

static lc_submit_result submit(void *pool, lc_task *task) {
    return thpool_add_work(pool, lc_task_run, task) == 0 ? LC_ACCEPTED : LC_REJECTED;
}

LC_POOL_ADAPTER(.name = "cthreadpool", .promises = LC_FIFO | LC_TASKS_MAY_SUBMIT, .create = create,
                .submit = submit, .destroy = destroy, .wait_idle = wait_idle, .pause = hold,
                .resume = release);
