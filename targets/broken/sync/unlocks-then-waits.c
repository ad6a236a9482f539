/*
 * @summary A wait lets go of the lock before it joins the waiters, and misses a signal in between.
 * @breaks sync.signals
 */
#include "broken/sync/tickets.h"

static void *create_condition(void *lock) {
    (void)lock;
    return tickets_create(0);
}

static lc_call_result wait_on(void *condition, void *lock) {
    tickets *const self = condition;
    tickets_add(lock); /* the mistake: this belongs after the next line */
    pthread_mutex_lock(&self->mutex);
    pthread_cond_wait(&self->added, &self->mutex);
    pthread_mutex_unlock(&self->mutex);
    return tickets_take(lock);
}

static void signal_one(void *condition, void *lock) {
    (void)lock;
    tickets_add(condition);
}

LC_SYNC_ADAPTER(.name = "broken/sync/unlocks-then-waits", .create_lock = tickets_create_one,
                .destroy_lock = free, .lock = tickets_take, .unlock = tickets_add,
                .create_condition = create_condition, .destroy_condition = free, .wait = wait_on,
                .signal = signal_one);
