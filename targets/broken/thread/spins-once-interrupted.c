/*
 * @summary Leaves the status set while it retries, so after an interrupt its join is a busy loop.
 * @breaks thread.uninterruptible-restores
 * @sources reference/src
 */
#include "adapters/reference/kit/threads.h"

#include <lastcall/thread.h>

static void join_uninterruptibly(void *thread) {
    while (lcr_thread_join_uninterruptibly(thread, LCR_NO_WAIT) != LCR_OK) {
        if (lcr_thread_join(thread, LCR_NEVER) == LCR_INTERRUPTED) {
            lcr_interrupt_restore();
        }
    }
}

LC_THREAD_ADAPTER(.name = "broken/thread/spins-once-interrupted", REFERENCE_THREADS,
                  .interrupted = lcr_interrupt_pending,
                  .join_uninterruptibly = join_uninterruptibly);
