#include "kit/finding.h"

#include <apr_general.h>
#include <apr_thread_pool.h>

static void *hold(apr_thread_t *thread, void *unused) {
    wait_at_gate(unused);
    return thread;
}

int main(void) {
    apr_pool_t *memory;
    apr_thread_pool_t *pool;
    apr_initialize();
    apr_pool_create(&memory, NULL);
    apr_thread_pool_create(&pool, 2, 2, memory);
    apr_thread_pool_push(pool, hold, NULL, 0, NULL);
    await_arrivals(1);
    while (apr_thread_pool_idle_count(pool) != 1) {
        let_others_block();
    }
    apr_thread_pool_thread_max_set(pool, 1);
    apr_thread_pool_push(pool, hold, NULL, 0, NULL);
    open_gate();
    while (apr_thread_pool_threads_count(pool) > 0 && arrivals() < 2) {
        let_others_block();
    }
    conclude(arrivals() < 2, "going from two threads to one stops both, and strands a task");
}
