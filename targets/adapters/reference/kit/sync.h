/* The reference semaphore and value latch as lastcall's operations. */
#ifndef ADAPTERS_REFERENCE_KIT_SYNC_H
#define ADAPTERS_REFERENCE_KIT_SYNC_H

#include "adapters/reference/kit/threads.h"

#include <lastcall/sync.h>
#include <lcr/sync.h>

#include <stdlib.h>

static inline void *create_semaphore(unsigned permits) {
    lcr_semaphore *const semaphore = malloc(sizeof *semaphore);
    if (semaphore != NULL) {
        lcr_semaphore_init(semaphore, permits);
    }
    return semaphore;
}

static inline void destroy_semaphore(void *semaphore) {
    lcr_semaphore_destroy(semaphore);
    free(semaphore);
}

static inline lc_call_result acquire(void *semaphore) {
    return call_result(lcr_semaphore_acquire(semaphore, LCR_NEVER));
}

static inline void release(void *semaphore) { lcr_semaphore_release(semaphore); }

static inline void *create_latch(void) {
    lcr_value_latch *const latch = malloc(sizeof *latch);
    if (latch != NULL) {
        lcr_value_latch_init(latch);
    }
    return latch;
}

static inline void destroy_latch(void *latch) {
    lcr_value_latch_destroy(latch);
    free(latch);
}

static inline lc_call_result get_value(void *latch, void **value) {
    return call_result(lcr_value_latch_get(latch, LCR_NEVER, value));
}

#endif
