/*
 * Each waiter blocks on its own thread's condition variable. So an interrupt needs none of the
 * caller's locks, and a signal goes to one known waiter and cannot be lost to a departing one.
 */
#include "thread_state.h"

/* Lives on the waiter's stack. Guarded by the caller's mutex, which it takes before it leaves. */
struct lcr_cond_waiter {
    struct lcr_cond_waiter *previous, *next;
    bool signalled;
    lcr_parking parking;
};

static void enqueue(lcr_cond *cond, struct lcr_cond_waiter *waiter) {
    waiter->previous = cond->last;
    *(cond->last != NULL ? &cond->last->next : &cond->first) = waiter;
    cond->last = waiter;
}

static void dequeue(lcr_cond *cond, const struct lcr_cond_waiter *waiter) {
    *(waiter->previous != NULL ? &waiter->previous->next : &cond->first) = waiter->next;
    *(waiter->next != NULL ? &waiter->next->previous : &cond->last) = waiter->previous;
}

lcr_status lcr_cond_wait(lcr_cond *cond, pthread_mutex_t *mutex, lcr_deadline deadline) {
    if (!lcr_deadline_passed(deadline)) {
        struct lcr_cond_waiter waiter = {.parking.thread = lcr_thread_self()};
        enqueue(cond, &waiter);
        pthread_mutex_unlock(mutex);
        lcr_park(&waiter.parking, deadline);
        pthread_mutex_lock(mutex);
        if (waiter.signalled) {
            return LCR_OK;
        }
        dequeue(cond, &waiter);
    }
    const lcr_status status = lcr_checkpoint();
    return status != LCR_OK ? status : LCR_TIMED_OUT;
}

lcr_status lcr_cond_wait_uninterruptibly(lcr_cond *cond, pthread_mutex_t *mutex,
                                         lcr_deadline deadline) {
    lcr_shield_begin();
    const lcr_status status = lcr_cond_wait(cond, mutex, deadline);
    lcr_shield_end();
    return status;
}

static lcr_parking *take_first(lcr_cond *cond) {
    struct lcr_cond_waiter *const waiter = cond->first;
    dequeue(cond, waiter);
    waiter->signalled = true;
    return &waiter->parking;
}

bool lcr_cond_signal(lcr_cond *cond) {
    if (cond->first == NULL) {
        return false;
    }
    lcr_unpark(take_first(cond));
    return true;
}

void lcr_cond_wake_later(lcr_cond *cond, lcr_wakeups *owed) {
    while (cond->first != NULL && owed->count < LCR_MOST_WAKEUPS) {
        lcr_parking *const parking = take_first(cond);
        lcr_parking_end(parking);
        owed->threads[owed->count++] = lcr_thread_retain(parking->thread);
    }
}

void lcr_wakeups_deliver(const lcr_wakeups *owed) {
    for (size_t i = 0; i < owed->count; i++) {
        pthread_cond_signal(&owed->threads[i]->unparked);
        lcr_thread_release(owed->threads[i]);
    }
}

void lcr_cond_broadcast(lcr_cond *cond) {
    while (lcr_cond_signal(cond)) {
    }
}
