/*
 * @summary A lock, a semaphore and a latch of bare atomics, all unfair and polled.
 */
#include "polling.h"

#include <lastcall/sync.h>

static void *create_semaphore(unsigned permits) {
    atomic_uint *const count = malloc(sizeof *count);
    if (count != NULL) {
        atomic_init(count, permits);
    }
    return count;
}

static void *create_lock(void) { return create_semaphore(1); }

static bool try_acquire(void *semaphore) {
    atomic_uint *const count = semaphore;
    unsigned seen = *count;
    while (seen > 0 && !atomic_compare_exchange_weak(count, &seen, seen - 1)) {
    }
    return seen > 0;
}

static lc_call_result acquire_within(void *semaphore, int64_t timeout_ns) {
    return poll_until(try_acquire, semaphore, timeout_ns);
}

static lc_call_result acquire(void *semaphore) { return acquire_within(semaphore, -1); }
static void release(void *semaphore) { ++*(atomic_uint *)semaphore; }

typedef _Atomic(void *) latch;

static void *create_latch(void) { return calloc(1, sizeof(latch)); }
static bool is_set(void *self) { return *(latch *)self != NULL; }

static void set_value(void *self, void *value) {
    void *none = NULL;
    atomic_compare_exchange_strong((latch *)self, &none, value);
}

static lc_call_result get_value(void *self, void **value) {
    const lc_call_result result = poll_until(is_set, self, -1);
    *value = *(latch *)self;
    return result;
}

LC_SYNC_ADAPTER(.name = "polling-sync", POLLED_THREADS, .create_lock = create_lock,
                .destroy_lock = free, .lock = acquire, .unlock = release,
                .create_semaphore = create_semaphore, .destroy_semaphore = free, .acquire = acquire,
                .acquire_within = acquire_within, .release = release, .create_latch = create_latch,
                .destroy_latch = free, .set_value = set_value, .get_value = get_value);
