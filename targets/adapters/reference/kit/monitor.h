/* A mutex and an lcr_cond as the monitor of a thread adapter. */
#ifndef ADAPTERS_REFERENCE_KIT_MONITOR_H
#define ADAPTERS_REFERENCE_KIT_MONITOR_H

#include "adapters/reference/kit/threads.h"

#include <lcr/cond.h>

#include <stdlib.h>

typedef struct monitor {
    pthread_mutex_t mutex;
    lcr_cond cond; /* guarded by mutex */
} monitor;

static inline void *create_monitor(void) {
    monitor *const created = calloc(1, sizeof *created);
    if (created != NULL) {
        pthread_mutex_init(&created->mutex, NULL);
    }
    return created;
}

static inline void destroy_monitor(void *self) {
    pthread_mutex_destroy(&((monitor *)self)->mutex);
    free(self);
}

static inline void lock_monitor(void *self) { pthread_mutex_lock(&((monitor *)self)->mutex); }
static inline void unlock_monitor(void *self) { pthread_mutex_unlock(&((monitor *)self)->mutex); }
static inline void signal_monitor(void *self) { lcr_cond_signal(&((monitor *)self)->cond); }

static inline lc_call_result wait_in_monitor(void *argument) {
    monitor *const self = argument;
    return call_result(lcr_cond_wait(&self->cond, &self->mutex, LCR_NEVER));
}

/* All but `wait`. */
#define REFERENCE_MONITOR                                                                       \
    .create_monitor = create_monitor, .destroy_monitor = destroy_monitor, .lock = lock_monitor, \
    .unlock = unlock_monitor, .signal = signal_monitor

#endif
