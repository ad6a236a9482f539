#include "kit/finding.h"

#include <htslib/thread_pool.h>
#include <stddef.h>

static void *run(void *task) {
    wait_at_gate(task);
    return NULL;
}

int main(void) {
    hts_tpool *pool = hts_tpool_init(1);
    hts_tpool_process *queue = hts_tpool_process_init(pool, 4, true);
    open_gate();
    hts_tpool_process_shutdown(queue);
    const int blocking = hts_tpool_dispatch2(pool, queue, run, NULL, 0);
    const int nonblocking = hts_tpool_dispatch2(pool, queue, run, NULL, 1);
    hts_tpool_process_destroy(queue);
    hts_tpool_destroy(pool);
    conclude(blocking == -1 && nonblocking == 0 && arrivals() == 0,
             "after a shutdown, a non-blocking dispatch succeeds and never runs");
}
