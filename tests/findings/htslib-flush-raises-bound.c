#include "kit/finding.h"

#include <htslib/thread_pool.h>
#include <pthread.h>

static hts_tpool_process *queue;

static void *hold(void *unused) {
    wait_at_gate(unused);
    return unused;
}

static void *flush(void *unused) {
    hts_tpool_process_flush(queue);
    return unused;
}

int main(void) {
    hts_tpool *const pool = hts_tpool_init(1);
    queue = hts_tpool_process_init(pool, 1, true);
    hts_tpool_dispatch(pool, queue, hold, NULL); /* occupies the worker */
    hts_tpool_dispatch(pool, queue, hold, NULL); /* fills the queue */
    pthread_t flusher;
    pthread_create(&flusher, NULL, flush, NULL);
    for (int looks = 0; looks < 50 && hts_tpool_process_qsize(queue) == 1; looks++) {
        let_others_block();
    }
    open_gate();
    pthread_join(flusher, NULL);
    conclude(hts_tpool_process_qsize(queue) > 1, "a flush leaves the queue's bound raised");
}
