/*
 * @summary Reports an error that the body returns, but not a body that ends its thread.
 * @breaks thread.uncaught-handler
 * @sources reference/src
 */
#include "adapters/reference/kit/threads.h"

#include <lastcall/thread.h>

static int report_returned_error(void *handler, lcr_thread *thread, int error) {
    (void)thread;
    return error != LCR_EXITED ? lc_handler_call(handler, error) : 0;
}

static void *start_handled(lc_thread_body body, void *argument, void *handler) {
    const lcr_thread_options options = {.on_uncaught = report_returned_error,
                                        .uncaught_context = handler};
    return start_with(&options, body, argument);
}

LC_THREAD_ADAPTER(.name = "broken/thread/silent-exit", .start_thread = start_thread,
                  .finish_thread = finish_thread, .start_handled = start_handled,
                  .throws = LC_THROW_ERROR | LC_THROW_EXIT);
