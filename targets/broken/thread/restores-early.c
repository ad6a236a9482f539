/*
 * @summary Restores the interrupt before it retries, so every retry fails at once.
 * @breaks thread.uninterruptible-restores
 * @sources reference/src
 */
#include "adapters/reference/kit/threads.h"

#include <lastcall/thread.h>

static void join_uninterruptibly(void *thread) {
    while (lcr_thread_join(thread, LCR_NEVER) == LCR_INTERRUPTED) {
        lcr_interrupt_restore();
    }
}

LC_THREAD_ADAPTER(.name = "broken/thread/restores-early", REFERENCE_THREADS,
                  .interrupted = lcr_interrupt_pending,
                  .join_uninterruptibly = join_uninterruptibly);
