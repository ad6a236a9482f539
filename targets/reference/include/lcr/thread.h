/* Threads that can be interrupted, joined with a deadline, and never die in silence. */
#ifndef LCR_THREAD_H
#define LCR_THREAD_H

#include <lcr/guest.h>
#include <lcr/interrupt.h>

LCR_BEGIN_DECLS

typedef struct lcr_thread lcr_thread;

/* Hears of a throw that nobody else will see. Its own throw is ignored. */
typedef int (*lcr_uncaught_handler)(void *context, lcr_thread *thread, int error);

typedef enum lcr_daemon { LCR_INHERIT_DAEMON, LCR_NORMAL, LCR_DAEMON } lcr_daemon;

/* Zero is the default of every field. */
typedef struct lcr_thread_options {
    const char *name; /* copied; cut to 31 bytes */
    lcr_daemon daemon;
    lcr_uncaught_handler on_uncaught;
    void *uncaught_context;
    size_t stack_size;
} lcr_thread_options;

/*
 * `options` may be NULL. `*thread` is set before the body starts, and must be released; with a
 * NULL `thread` nobody keeps a handle. Fails with LCR_NO_MEMORY, LCR_NO_THREAD or LCR_INVALID.
 */
lcr_status lcr_thread_start(lcr_thread **thread, const lcr_thread_options *options, lcr_guest body,
                            void *argument);
/*
 * Never NULL, and borrowed: retain it to keep it past the thread's end. The handle of a thread
 * that the library did not start cannot be joined, and ends with the thread even if retained.
 */
lcr_thread *lcr_thread_self(void);
lcr_thread *lcr_thread_retain(lcr_thread *thread);
/* Does not wait: a thread that was not joined runs on and cleans up after itself. Takes NULL. */
void lcr_thread_release(lcr_thread *thread);

/* Sets the status and wakes the thread if it is blocked in the library. Harmless after its end. */
void lcr_thread_interrupt(lcr_thread *thread);
bool lcr_thread_is_interrupted(lcr_thread *thread);

/*
 * LCR_OK once the thread is gone, its thread-local destructors included. Any number of threads
 * may join, any number of times. LCR_INVALID for the calling thread and for a foreign one.
 */
lcr_status lcr_thread_join(lcr_thread *thread, lcr_deadline deadline);
lcr_status lcr_thread_join_uninterruptibly(lcr_thread *thread, lcr_deadline deadline);
/* What the body threw, or 0. Meaningful after a join. */
int lcr_thread_error(lcr_thread *thread);
const char *lcr_thread_name(const lcr_thread *thread);
bool lcr_thread_is_daemon(const lcr_thread *thread);

/* A throw goes to the thread's handler, else to this one, else to stderr. NULL removes it. */
void lcr_set_default_uncaught_handler(lcr_uncaught_handler handler, void *context);
/*
 * Reports an error of the calling thread as if its body had thrown it. Pass LCR_EXITED only while
 * the thread is ending; that is reported once, and through lcr_guest_contain.
 */
void lcr_report_uncaught(int error);
/* Says that the calling thread's pthread_exit has been dealt with, so it is not reported. */
void lcr_thread_exit_handled(void);

/* Waits until every normal thread that the library started has ended, the caller aside. */
lcr_status lcr_await_normal_threads(lcr_deadline deadline);

/*
 * Runs `task` on a daemon thread of its own. LCR_OK; LCR_FAILED, with its throw in `*error` unless
 * that is NULL; or why the wait or the start failed. A task still running then is interrupted and
 * left to end, so `dispose`, unless NULL, is called exactly once when `argument` is out of use.
 */
lcr_status lcr_timed_run(lcr_guest task, void *argument, void (*dispose)(void *argument),
                         lcr_deadline deadline, int *error);

LCR_END_DECLS

#endif
