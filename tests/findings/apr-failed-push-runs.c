#include "kit/finding.h"

#include <apr_general.h>
#include <apr_thread_pool.h>

#define DEFECT "apr_thread_pool_push reports an error, and the task runs"

static void *run(apr_thread_t *thread, void *task) {
    (void)thread;
    wait_at_gate(task);
    return NULL;
}

int main(void) {
    apr_pool_t *memory;
    apr_thread_pool_t *pool;
    apr_initialize();
    apr_pool_create(&memory, NULL);
    apr_thread_pool_create(&pool, 1, 2, memory);
    allow_thread_starts(0);
    apr_thread_pool_push(pool, run, NULL, 0, NULL);
    await_arrivals(1);
    const apr_status_t status = apr_thread_pool_push(pool, run, NULL, 0, NULL);
    open_gate();
    await_arrivals(2);
    conclude(status != APR_SUCCESS, DEFECT);
}
