#include "kit/finding.h"

#include <htslib/thread_pool.h>
#include <stddef.h>

#define DEFECT "a dispatch to a detached queue aborts"

static void *nothing(void *unused) { return unused; }

int main(void) {
    hts_tpool *pool = hts_tpool_init(1);
    hts_tpool_process *queue = hts_tpool_process_init(pool, 4, true);
    hts_tpool_process_detach(pool, queue);
    crash_shows(DEFECT);
    hts_tpool_dispatch(pool, queue, nothing, NULL);
    conclude(false, DEFECT);
}
