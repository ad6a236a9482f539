/*
 * @summary Calls handlers under a global lock, which one that ends its thread never releases.
 * @breaks thread.uncaught-handler
 * @fault hook-throws
 * @sources reference/src
 */
#include "adapters/reference/kit/threads.h"

#include <lastcall/thread.h>

#include <pthread.h>

static pthread_mutex_t one_report_at_a_time = PTHREAD_MUTEX_INITIALIZER;

static int report_under_lock(void *handler, lcr_thread *thread, int error) {
    (void)thread;
    pthread_mutex_lock(&one_report_at_a_time);
    lc_handler_call(handler, error);
    pthread_mutex_unlock(&one_report_at_a_time);
    return 0;
}

static void *start_handled(lc_thread_body body, void *argument, void *handler) {
    const lcr_thread_options options = {.on_uncaught = report_under_lock,
                                        .uncaught_context = handler};
    return start_with(&options, body, argument);
}

LC_THREAD_ADAPTER(.name = "broken/thread/handler-under-lock", .start_thread = start_thread,
                  .finish_thread = finish_thread, .start_handled = start_handled,
                  .throws = LC_THROW_ERROR, .hook_throws = LC_THROW_ERROR | LC_THROW_EXIT);
