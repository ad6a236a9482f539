#include "harness/rules/sync/fixture/fixture.h"

#define OPTIONAL(field) LC_OPTIONAL(lc_sync_adapter, field)

static const lc_operation operations[] = {
    OPTIONAL(start_thread),
    OPTIONAL(interrupt),
    OPTIONAL(finish_thread),
    OPTIONAL(create_lock),
    OPTIONAL(destroy_lock),
    OPTIONAL(lock),
    OPTIONAL(unlock),
    OPTIONAL(create_semaphore),
    OPTIONAL(destroy_semaphore),
    OPTIONAL(acquire),
    OPTIONAL(acquire_within),
    OPTIONAL(release),
    OPTIONAL(create_latch),
    OPTIONAL(destroy_latch),
    OPTIONAL(set_value),
    OPTIONAL(get_value),
    OPTIONAL(lock_within),
    OPTIONAL(create_condition),
    OPTIONAL(destroy_condition),
    OPTIONAL(wait),
    OPTIONAL(wait_within),
    OPTIONAL(signal),
    OPTIONAL(broadcast),
    {0},
};

static const lc_flag_name promises[] = {{0}};

static const char *validate(void) {
    const lc_sync_adapter *const target = sync_adapter();
    const int lock =
        !!target->create_lock + !!target->destroy_lock + !!target->lock + !!target->unlock;
    const int semaphore = !!target->create_semaphore + !!target->destroy_semaphore +
                          !!target->acquire + !!target->release;
    const int latch = !!target->create_latch + !!target->destroy_latch + !!target->set_value +
                      !!target->get_value;
    const int condition = !!target->create_condition + !!target->destroy_condition +
                          !!target->wait + !!target->signal;
    if (condition % 4 != 0 || (condition == 0 && (target->wait_within || target->broadcast))) {
        return "a condition needs create_condition, destroy_condition, wait and signal: give all "
               "four or none";
    }
    if (lock % 4 != 0 || (lock == 0 && (condition > 0 || target->lock_within != NULL))) {
        return "a lock needs create_lock, destroy_lock, lock and unlock: give all four or none";
    }
    if (semaphore % 4 != 0 || (semaphore == 0 && target->acquire_within != NULL)) {
        return "a semaphore needs create_semaphore, destroy_semaphore, acquire and release: give "
               "all four or none";
    }
    if (latch % 4 != 0) {
        return "a latch needs create_latch, destroy_latch, set_value and get_value: give all four "
               "or none";
    }
    if (lock + semaphore + latch == 0) {
        return "there is nothing to check: add the operations of a lock, a semaphore or a latch";
    }
    return caller_threads_problem(CALLER_THREADS(target));
}

LC_KIND(.name = "sync", .summary = "locks, conditions, semaphores and value latches",
        .adapter_size = sizeof(lc_sync_adapter), .operations = operations, .promises = promises,
        .validate = validate);
