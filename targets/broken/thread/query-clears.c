/*
 * @summary Its query is a test-and-clear, so only the first to look sees the interrupt.
 * @breaks thread.status
 * @sources reference/src
 */
#include "adapters/reference/kit/threads.h"

#include <lastcall/thread.h>

LC_THREAD_ADAPTER(.name = "broken/thread/query-clears", REFERENCE_THREADS,
                  .interrupted = lcr_interrupt_clear);
