/*
 * What the kinds thread, sync, queue, token and future share. Include your kind's header instead.
 *
 * Each of their adapters has these three operations, through which lastcall gets threads that the
 * target can interrupt. They come together or not at all.
 *
 *   start_thread   runs body(argument) on a new thread and returns a handle, or NULL.
 *   interrupt      sets that thread's status before it returns, and wakes its blocking call. It
 *                  comes from another thread, while the body runs, with no lock of the target held.
 *   finish_thread  waits for the thread to end, and frees the handle.
 *
 * Any thread may call any other operation. Only those from start_thread are ever interrupted.
 */
#ifndef LASTCALL_BLOCKING_H
#define LASTCALL_BLOCKING_H

#include <lastcall/adapter.h>

typedef enum lc_call_result {
    LC_CALL_DONE,
    LC_CALL_TIMED_OUT,
    LC_CALL_INTERRUPTED,
    LC_CALL_CANCELLED, /* by a token, or as a future */
    LC_CALL_CLOSED,
    LC_CALL_FAILED /* any other error */
} lc_call_result;

/* It throws only in the forms that the adapter declares. */
typedef int (*lc_thread_body)(void *argument);

#endif
