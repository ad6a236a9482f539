/*
 * @summary The reference library's lock, condition, semaphore and value latch.
 * @sources reference/src
 */
#include "adapters/reference/kit/sync.h"

static void *create_lock(void) {
    lcr_lock *const lock = malloc(sizeof *lock);
    if (lock != NULL) {
        lcr_lock_init(lock);
    }
    return lock;
}

static void destroy_lock(void *lock) {
    lcr_lock_destroy(lock);
    free(lock);
}

static lc_call_result take_lock(void *lock) {
    return call_result(lcr_lock_acquire(lock, LCR_NEVER));
}
static void unlock(void *lock) { lcr_lock_release(lock); }

static lc_call_result lock_within(void *lock, int64_t timeout_ns) {
    return call_result(lcr_lock_acquire(lock, lcr_deadline_after(timeout_ns)));
}

static void *create_condition(void *lock) {
    (void)lock;
    return calloc(1, sizeof(lcr_cond));
}

static lc_call_result wait_within(void *condition, void *lock, int64_t timeout_ns) {
    return call_result(lcr_lock_wait(lock, condition, lcr_deadline_after(timeout_ns)));
}

static lc_call_result wait_on(void *condition, void *lock) {
    return call_result(lcr_lock_wait(lock, condition, LCR_NEVER));
}

static void signal_one(void *condition, void *lock) { lcr_lock_signal(lock, condition); }
static void broadcast(void *condition, void *lock) { lcr_lock_broadcast(lock, condition); }

static lc_call_result acquire_within(void *semaphore, int64_t timeout_ns) {
    if (lcr_semaphore_available(semaphore) > UINT32_MAX) {
        abort(); /* its count went below zero */
    }
    return call_result(lcr_semaphore_acquire(semaphore, lcr_deadline_after(timeout_ns)));
}

static void set_value(void *latch, void *value) { lcr_value_latch_set(latch, value); }

LC_SYNC_ADAPTER(.name = "reference/sync", REFERENCE_THREADS, .create_lock = create_lock,
                .destroy_lock = destroy_lock, .lock = take_lock, .unlock = unlock,
                .create_semaphore = create_semaphore, .destroy_semaphore = destroy_semaphore,
                .acquire = acquire, .acquire_within = acquire_within, .release = release,
                .create_latch = create_latch, .destroy_latch = destroy_latch,
                .set_value = set_value, .get_value = get_value, .lock_within = lock_within,
                .create_condition = create_condition, .destroy_condition = free, .wait = wait_on,
                .wait_within = wait_within, .signal = signal_one, .broadcast = broadcast);
