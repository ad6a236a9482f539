#include "kit/finding.h"

#include <htslib/thread_pool.h>
#include <stddef.h>

#define DEFECT "a job that waited while its queue was detached does not start after the attach"

static void *hold(void *unused) {
    wait_at_gate(unused);
    return unused;
}

static void *arrive(void *unused) {
    conclude(false, DEFECT);
    return unused;
}

int main(void) {
    hts_tpool *const pool = hts_tpool_init(1);
    hts_tpool_process *const other = hts_tpool_process_init(pool, 1, true);
    hts_tpool_process *const queue = hts_tpool_process_init(pool, 1, true);
    hts_tpool_dispatch(pool, other, hold, NULL);
    await_arrivals(1);
    hts_tpool_dispatch(pool, queue, arrive, NULL);
    hts_tpool_process_detach(pool, queue);
    open_gate();
    hts_tpool_process_flush(other);
    let_others_block();
    hts_tpool_process_attach(pool, queue);
    hang_shows(DEFECT);
    await_arrivals(2);
    conclude(false, DEFECT);
}
