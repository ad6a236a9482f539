/*
 * Interruptible locks, semaphores and latches. They allocate nothing, and their fields are private.
 * A wait returns LCR_OK, LCR_TIMED_OUT or what a checkpoint returns; LCR_NO_WAIT makes it a try.
 */
#ifndef LCR_SYNC_H
#define LCR_SYNC_H

#include <lcr/cond.h>

LCR_BEGIN_DECLS

typedef struct lcr_semaphore {
    pthread_mutex_t mutex;
    lcr_cond available; /* guarded by mutex */
    size_t permits;     /* guarded by mutex */
} lcr_semaphore;

void lcr_semaphore_init(lcr_semaphore *semaphore, size_t permits);
void lcr_semaphore_destroy(lcr_semaphore *semaphore);
lcr_status lcr_semaphore_acquire(lcr_semaphore *semaphore, lcr_deadline deadline);
lcr_status lcr_semaphore_acquire_uninterruptibly(lcr_semaphore *semaphore, lcr_deadline deadline);
void lcr_semaphore_release(lcr_semaphore *semaphore);
size_t lcr_semaphore_available(lcr_semaphore *semaphore);

/* Not recursive. */
typedef struct lcr_lock {
    pthread_mutex_t mutex;
    lcr_cond released;        /* guarded by mutex */
    struct lcr_thread *owner; /* guarded by mutex */
} lcr_lock;

void lcr_lock_init(lcr_lock *lock);
void lcr_lock_destroy(lcr_lock *lock);
/* LCR_INVALID if the caller holds it already. */
lcr_status lcr_lock_acquire(lcr_lock *lock, lcr_deadline deadline);
lcr_status lcr_lock_acquire_uninterruptibly(lcr_lock *lock, lcr_deadline deadline);
/* LCR_INVALID if the caller does not hold it. */
lcr_status lcr_lock_release(lcr_lock *lock);

/*
 * Conditions of such a lock, which the caller must hold. The wait is lcr_cond_wait, and returns
 * with the lock held whatever its result.
 */
lcr_status lcr_lock_wait(lcr_lock *lock, lcr_cond *cond, lcr_deadline deadline);
void lcr_lock_signal(lcr_lock *lock, lcr_cond *cond);
void lcr_lock_broadcast(lcr_lock *lock, lcr_cond *cond);

/* Opens for good when its count reaches zero. */
typedef struct lcr_latch {
    pthread_mutex_t mutex;
    lcr_cond opened; /* guarded by mutex */
    size_t count;    /* guarded by mutex */
} lcr_latch;

void lcr_latch_init(lcr_latch *latch, size_t count);
void lcr_latch_destroy(lcr_latch *latch);
void lcr_latch_count_down(lcr_latch *latch);
lcr_status lcr_latch_await(lcr_latch *latch, lcr_deadline deadline);
lcr_status lcr_latch_await_uninterruptibly(lcr_latch *latch, lcr_deadline deadline);

/* Holds the first value that it is given. */
typedef struct lcr_value_latch {
    lcr_latch latch;
    void *value; /* guarded by latch.mutex; constant once the latch is open */
} lcr_value_latch;

void lcr_value_latch_init(lcr_value_latch *latch);
void lcr_value_latch_destroy(lcr_value_latch *latch);
/* True for the one call that set it. */
bool lcr_value_latch_set(lcr_value_latch *latch, void *value);
lcr_status lcr_value_latch_get(lcr_value_latch *latch, lcr_deadline deadline, void **value);

LCR_END_DECLS

#endif
