/* An interruptible condition variable, for use with a plain pthread mutex. */
#ifndef LCR_COND_H
#define LCR_COND_H

#include <lcr/deadline.h>

#include <pthread.h>

LCR_BEGIN_DECLS

/*
 * Zeroed memory is a ready one, and it needs no destruction. Its fields are private and guarded
 * by the mutex, which must be held for every call, signal and broadcast included.
 */
typedef struct lcr_cond {
    struct lcr_cond_waiter *first, *last;
} lcr_cond;

/*
 * LCR_OK only if signalled; else LCR_TIMED_OUT or what a checkpoint returns, and then it has
 * consumed no signal. If a signal and an interrupt both come, either may win; after LCR_OK the
 * interrupt is still pending. It always returns with the mutex held.
 */
lcr_status lcr_cond_wait(lcr_cond *cond, pthread_mutex_t *mutex, lcr_deadline deadline);
/* LCR_OK or LCR_TIMED_OUT. An interrupt stays pending. */
lcr_status lcr_cond_wait_uninterruptibly(lcr_cond *cond, pthread_mutex_t *mutex,
                                         lcr_deadline deadline);
/* Wakes the longest waiter, and says whether there was one. With none it costs one load. */
bool lcr_cond_signal(lcr_cond *cond);
void lcr_cond_broadcast(lcr_cond *cond);

LCR_END_DECLS

#endif
