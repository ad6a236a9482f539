/*
 * @summary A waiter takes the lock once it is woken, though a newcomer may have got there first.
 * @breaks sync.excludes
 */
#include "broken/sync/tickets.h"

static lc_call_result lock(void *handle) {
    tickets *const self = handle;
    pthread_mutex_lock(&self->mutex);
    if (self->count == 0) {
        pthread_cond_wait(&self->added, &self->mutex);
    }
    self->count = 0;
    pthread_mutex_unlock(&self->mutex);
    return LC_CALL_DONE;
}

LC_SYNC_ADAPTER(.name = "broken/sync/takes-when-woken", .create_lock = tickets_create_one,
                .destroy_lock = free, .lock = lock, .unlock = tickets_add);
