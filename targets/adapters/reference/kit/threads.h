/* The reference library's threads as lastcall's operations, for its adapters and their twins. */
#ifndef ADAPTERS_REFERENCE_KIT_THREADS_H
#define ADAPTERS_REFERENCE_KIT_THREADS_H

#include <lastcall/blocking.h>
#include <lcr/thread.h>

static inline lc_call_result call_result(lcr_status status) {
    switch (status) {
    case LCR_OK:
        return LC_CALL_DONE;
    case LCR_TIMED_OUT:
        return LC_CALL_TIMED_OUT;
    case LCR_INTERRUPTED:
        return LC_CALL_INTERRUPTED;
    case LCR_CANCELLED:
        return LC_CALL_CANCELLED;
    case LCR_CLOSED:
        return LC_CALL_CLOSED;
    default:
        return LC_CALL_FAILED;
    }
}

static inline void *start_with(const lcr_thread_options *options, lc_thread_body body,
                               void *argument) {
    lcr_thread *thread;
    return lcr_thread_start(&thread, options, body, argument) == LCR_OK ? thread : NULL;
}

static inline void *start_thread(lc_thread_body body, void *argument) {
    return start_with(NULL, body, argument);
}

static inline void interrupt(void *thread) { lcr_thread_interrupt(thread); }

static inline void finish_thread(void *thread) {
    lcr_thread_join_uninterruptibly(thread, LCR_NEVER);
    lcr_thread_release(thread);
}

#define REFERENCE_THREADS \
    .start_thread = start_thread, .interrupt = interrupt, .finish_thread = finish_thread

static inline lc_call_result sleep_for(int64_t duration_ns) {
    return call_result(lcr_sleep(duration_ns));
}

#endif
