/*
 * The calling thread's side of interruption. It works on any thread, whoever started it.
 *
 * Every blocking call of the library is a checkpoint, on entry and while it waits. One that
 * returns anything but LCR_OK has had no effect. None is a cancellation point for pthread_cancel.
 */
#ifndef LCR_INTERRUPT_H
#define LCR_INTERRUPT_H

#include <lcr/deadline.h>

LCR_BEGIN_DECLS

/* Reads the status and keeps it. */
bool lcr_interrupt_pending(void);
/* Reads the status and clears it. */
bool lcr_interrupt_clear(void);
/* Sets the status again, for code that cannot pass LCR_INTERRUPTED on. */
void lcr_interrupt_restore(void);

/*
 * LCR_INTERRUPTED, which clears the status; else LCR_CANCELLED if the token bound to this thread
 * is cancelled, which lasts; else LCR_OK.
 */
lcr_status lcr_checkpoint(void);

/* LCR_OK at the deadline, or what a checkpoint returns. */
lcr_status lcr_sleep_until(lcr_deadline deadline);
lcr_status lcr_sleep(int64_t duration_ns);

/*
 * Makes any call uninterruptible. In between, checkpoints ignore the interrupt and the token, and
 * both stay pending for afterwards. Deadlines still count. Pairs may nest.
 */
void lcr_shield_begin(void);
void lcr_shield_end(void);
void lcr_sleep_uninterruptibly(int64_t duration_ns);

/*
 * A function to call on a cancelling thread, with library locks held. It may write to an eventfd,
 * shut a socket down, or take a lock that is never held across a call to this library. It must not
 * block, throw or call this library, and it may be called more than once.
 */
typedef struct lcr_waker {
    void (*wake)(void *argument);
    void *argument;
    struct lcr_waker *next; /* private */
} lcr_waker;

/*
 * Lets an interrupt or the bound token wake blocking code of your own:
 *
 *     lcr_watch watch;
 *     lcr_watch_begin(&watch, write_to_eventfd, &event);
 *     poll(descriptors, 2, lcr_deadline_poll_timeout(lcr_watch_deadline(&watch, deadline)));
 *     lcr_watch_end(&watch);
 *     status = lcr_checkpoint();
 */
typedef struct lcr_watch {
    lcr_waker on_interrupt, on_cancel; /* private, like the rest */
    struct lcr_token *token;
    bool active;
} lcr_watch;

/* Calls `wake` at once if a checkpoint would fail now. Does nothing under a shield. */
void lcr_watch_begin(lcr_watch *watch, void (*wake)(void *argument), void *argument);
/* The earlier of `deadline` and the bound token's. No wake announces the latter. */
lcr_deadline lcr_watch_deadline(const lcr_watch *watch, lcr_deadline deadline);
/* On the same thread. Afterwards `wake` is not running and will not be called. */
void lcr_watch_end(lcr_watch *watch);

LCR_END_DECLS

#endif
