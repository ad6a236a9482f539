/*
 * A blocking first-in, first-out queue of pointers. Put and take return LCR_OK, LCR_CLOSED,
 * LCR_TIMED_OUT or what a checkpoint returns, and move an item only with LCR_OK.
 */
#ifndef LCR_QUEUE_H
#define LCR_QUEUE_H

#include <lcr/deadline.h>

LCR_BEGIN_DECLS

typedef struct lcr_queue lcr_queue;

#define LCR_UNBOUNDED SIZE_MAX

/* `capacity` is at least 1, or LCR_UNBOUNDED. NULL if it is 0 or memory is short. */
lcr_queue *lcr_queue_create(size_t capacity);
/* No call may be under way. Items still queued are not freed. Takes NULL. */
void lcr_queue_destroy(lcr_queue *queue);

/* Only an unbounded queue allocates here, and so may return LCR_NO_MEMORY. */
lcr_status lcr_queue_put(lcr_queue *queue, void *item, lcr_deadline deadline);
lcr_status lcr_queue_take(lcr_queue *queue, void **item, lcr_deadline deadline);
lcr_status lcr_queue_put_uninterruptibly(lcr_queue *queue, void *item, lcr_deadline deadline);
lcr_status lcr_queue_take_uninterruptibly(lcr_queue *queue, void **item, lcr_deadline deadline);

/* Puts fail from now on, blocked ones too. Takes fail once the queued items are gone. */
void lcr_queue_close(lcr_queue *queue);
/* The calls that are blocked now return LCR_CANCELLED. Later ones are not affected. */
void lcr_queue_abort(lcr_queue *queue);
size_t lcr_queue_size(lcr_queue *queue);

LCR_END_DECLS

#endif
