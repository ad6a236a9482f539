/*
 * @summary The thread pool of the Apache Portable Runtime's utility library.
 * @pkg-config apr-util-1 apr-1
 * @package libaprutil1-dev
 */
#include <apr_general.h>
#include <apr_thread_pool.h>
#include <lastcall/pool.h>

typedef struct pool {
    apr_pool_t *memory;
    apr_thread_pool_t *threads;
} pool;

/* A program does this first thing in main. */
__attribute__((constructor)) static void initialise(void) { apr_initialize(); }

static void *run(apr_thread_t *thread, void *task) {
    (void)thread;
    lc_task_run(task);
    return NULL;
}

/* An allocator of its own keeps what one pool corrupts from failing the next. */
static apr_pool_t *new_memory(void) {
    apr_pool_t *memory;
    apr_thread_mutex_t *lock;
    if (apr_pool_create_unmanaged(&memory) != APR_SUCCESS) {
        return NULL;
    }
    if (apr_thread_mutex_create(&lock, APR_THREAD_MUTEX_DEFAULT, memory) != APR_SUCCESS) {
        apr_pool_destroy(memory);
        return NULL;
    }
    apr_allocator_mutex_set(apr_pool_allocator_get(memory), lock);
    return memory;
}

static void *create(const lc_pool_config *config) {
    apr_pool_t *memory = new_memory();
    if (!memory) {
        return NULL;
    }
    const apr_size_t workers = config->workers;
    pool *self = apr_palloc(memory, sizeof *self);
    if (!self || apr_thread_pool_create(&self->threads, workers, workers, memory) != APR_SUCCESS) {
        apr_pool_destroy(memory);
        return NULL;
    }
    self->memory = memory;
    return self;
}

/* Each task is its own owner, so that it can be cancelled alone. */
static lc_submit_result submit(void *handle, lc_task *task) {
    const pool *self = handle;
    const apr_status_t status =
        apr_thread_pool_push(self->threads, run, task, APR_THREAD_TASK_PRIORITY_NORMAL, task);
    return status == APR_SUCCESS ? LC_ACCEPTED : LC_REJECTED;
}

static lc_cancel_result cancel(void *handle, lc_task *task) {
    const pool *self = handle;
    const apr_status_t status = apr_thread_pool_tasks_cancel(self->threads, task);
    return status == APR_SUCCESS ? LC_CANCEL_OVER : LC_CANCEL_REFUSED;
}

static bool resize(void *handle, unsigned workers) {
    const pool *self = handle;
    apr_thread_pool_thread_max_set(self->threads, workers);
    return true;
}

static void destroy(void *handle) {
    const pool *self = handle;
    apr_thread_pool_destroy(self->threads);
    apr_pool_destroy(self->memory);
}

LC_POOL_ADAPTER(.name = "apr", .promises = LC_DESTROY_JOINS | LC_FIFO | LC_TASKS_MAY_SUBMIT,
                .create = create, .submit = submit, .destroy = destroy, .resize = resize,
                .cancel = cancel);
