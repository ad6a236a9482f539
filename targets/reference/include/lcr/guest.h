/*
 * Running the caller's code: tasks, hooks, handlers and cleanups. It "throws" by returning a
 * non-zero error or by ending its thread with pthread_exit.
 */
#ifndef LCR_GUEST_H
#define LCR_GUEST_H

#include <lcr/status.h>

#include <limits.h>

LCR_BEGIN_DECLS

typedef int (*lcr_guest)(void *argument);

/* The error of guest code that ended its thread. Guest code must not return it. */
#define LCR_EXITED INT_MIN

/*
 * Calls `guest`, then `finally` with its error, which it also returns. If the guest ends the
 * thread, `finally` gets LCR_EXITED as a cleanup handler and the thread goes on to end. POSIX
 * forbids a second pthread_exit there, so run further guest code through lcr_guest_contain.
 */
int lcr_guest_run(lcr_guest guest, void *argument, void (*finally)(void *state, int error),
                  void *state);

/*
 * Calls `guest` on a thread of its own and waits for it, so that the caller survives either form
 * of throw. If no thread can be started, it calls the guest on this one.
 */
int lcr_guest_contain(lcr_guest guest, void *argument);

LCR_END_DECLS

#endif
