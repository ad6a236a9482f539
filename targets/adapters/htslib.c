/*
 * @summary HTSlib's thread pool, with one process queue that keeps no results.
 * @pkg-config htslib
 * @package libhts-dev
 */
#include <htslib/thread_pool.h>
#include <lastcall/pool.h>
#include <limits.h>
#include <stdlib.h>

typedef struct pool {
    hts_tpool *threads;
    hts_tpool_process *queue;
    bool nonblocking;
} pool;

static void *run(void *task) {
    lc_task_run(task);
    return NULL;
}

static void destroy(void *handle) {
    pool *self = handle;
    hts_tpool_process_destroy(self->queue);
    hts_tpool_destroy(self->threads);
    free(self);
}

static void *create(const lc_pool_config *config) {
    pool *self = malloc(sizeof *self);
    hts_tpool *threads = self ? hts_tpool_init((int)config->workers) : NULL;
    if (!threads) {
        free(self);
        return NULL;
    }
    const int size = config->capacity < INT_MAX ? (int)config->capacity : INT_MAX;
    *self = (pool){.threads = threads,
                   .queue = hts_tpool_process_init(threads, size, true),
                   .nonblocking = config->when_full == LC_FULL_ABORTS};
    if (!self->queue) {
        destroy(self);
        return NULL;
    }
    return self;
}

static lc_submit_result submit(void *handle, lc_task *task) {
    const pool *self = handle;
    const int status = hts_tpool_dispatch3(self->threads, self->queue, run, task, lc_task_returned,
                                           NULL, self->nonblocking);
    return status == 0 ? LC_ACCEPTED : LC_REJECTED;
}

static void flush(void *handle) { hts_tpool_process_flush(((pool *)handle)->queue); }
static void shut_down(void *handle) { hts_tpool_process_shutdown(((pool *)handle)->queue); }

static void detach(void *handle) {
    const pool *self = handle;
    hts_tpool_process_detach(self->threads, self->queue);
}

static void attach(void *handle) {
    const pool *self = handle;
    hts_tpool_process_attach(self->threads, self->queue);
}

/* By design it wakes a worker only once more jobs wait than run, hence the limit. */
LC_POOL_ADAPTER(.name = "htslib",
                .promises = LC_DESTROY_JOINS | LC_RETURNS_DROPPED | LC_REJECTS_AFTER_SHUTDOWN |
                            LC_BOUNDED | LC_FIFO,
                .limits = LC_MAY_SERIALISE, .create = create, .submit = submit, .destroy = destroy,
                .wait_idle = flush, .shutdown_now = shut_down, .pause = detach, .resume = attach,
                .when_full = LC_FULL_BLOCKS | LC_FULL_ABORTS);
