/*
 * @summary A release signals only if no permit was free, so a second waiter sleeps beside one.
 * @breaks sync.counts-permits
 */
#include "broken/sync/tickets.h"

static void release(void *handle) {
    tickets *const self = handle;
    pthread_mutex_lock(&self->mutex);
    if (self->count++ == 0) {
        pthread_cond_signal(&self->added);
    }
    pthread_mutex_unlock(&self->mutex);
}

LC_SYNC_ADAPTER(.name = "broken/sync/signals-at-zero", .create_semaphore = tickets_create,
                .destroy_semaphore = free, .acquire = tickets_take, .release = release);
