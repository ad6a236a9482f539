/*
 * @summary Retries an interrupted sleep, and forgets that it was interrupted.
 * @breaks thread.uninterruptible-restores
 * @sources reference/src
 */
#include "adapters/reference/kit/threads.h"

#include <lastcall/thread.h>

static void sleep_uninterruptibly(int64_t duration_ns) {
    const lcr_deadline until = lcr_deadline_after(duration_ns);
    while (lcr_sleep_until(until) == LCR_INTERRUPTED) {
    }
}

LC_THREAD_ADAPTER(.name = "broken/thread/never-restores", REFERENCE_THREADS,
                  .interrupted = lcr_interrupt_pending,
                  .sleep_uninterruptibly = sleep_uninterruptibly);
