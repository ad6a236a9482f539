#include "kit/finding.h"

#include <htslib/thread_pool.h>
#include <pthread.h>

#define DEFECT "after a flush, a dispatch that waited for room never returns"

static hts_tpool *pool;
static hts_tpool_process *queue;

static void *hold(void *unused) {
    wait_at_gate(unused);
    return unused;
}

static void *dispatch(void *unused) {
    hts_tpool_dispatch(pool, queue, hold, NULL);
    return unused;
}

static void *flush(void *unused) {
    hts_tpool_process_flush(queue);
    return unused;
}

int main(void) {
    pool = hts_tpool_init(1);
    queue = hts_tpool_process_init(pool, 1, true);
    dispatch(NULL); /* occupies the worker */
    dispatch(NULL); /* fills the queue */
    pthread_t dispatcher;
    pthread_t flusher;
    pthread_create(&dispatcher, NULL, dispatch, NULL);
    let_others_block();
    pthread_create(&flusher, NULL, flush, NULL);
    let_others_block();
    open_gate();
    pthread_join(flusher, NULL);
    hang_shows(DEFECT);
    pthread_join(dispatcher, NULL);
    conclude(false, DEFECT);
}
