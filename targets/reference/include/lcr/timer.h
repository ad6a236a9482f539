/*
 * Timers, on the monotonic clock. One daemon thread runs their callbacks, in the order in which
 * they fall due. Any thread may make any call, and a callback all but the last two.
 */
#ifndef LCR_TIMER_H
#define LCR_TIMER_H

#include <lcr/deadline.h>
#include <lcr/guest.h>

LCR_BEGIN_DECLS

typedef struct lcr_timers lcr_timers;

/* The caller owns it, and keeps it until it is cancelled or the service has stopped. */
typedef struct lcr_timer {
    /* It must not end its thread. An error ends the timer and goes to the uncaught handler. */
    lcr_guest run;
    void *argument;
    lcr_deadline due;
    int64_t period_ns;      /* from one due time to the next; 0 fires once */
    struct lcr_timer *next; /* private */
} lcr_timer;

/* Fails with LCR_NO_MEMORY or LCR_NO_THREAD. */
lcr_status lcr_timers_create(lcr_timers **timers);
/* Allocates nothing. LCR_CLOSED after a stop. */
lcr_status lcr_timer_start(lcr_timers *timers, lcr_timer *timer);
/* Afterwards its callback does not start, and is not running unless it made this call. */
void lcr_timer_cancel(lcr_timers *timers, lcr_timer *timer);
/* Ends all timers, and waits for a running callback whatever interrupts come. */
void lcr_timers_stop(lcr_timers *timers);
/* Stops and frees. Only callbacks may still be calling it. Takes NULL. */
void lcr_timers_destroy(lcr_timers *timers);

LCR_END_DECLS

#endif
