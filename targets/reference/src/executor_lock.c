/*
 * Taking the executor's mutex on the paths that every task goes by. A thread that finds it taken
 * stays away for a few microseconds. The holder then gets through many tasks with the queue in its
 * own cache, where taking turns would move it for each one.
 */
#include "executor_state.h"

/* In turns of an empty loop. Submitters give way for longer, which keeps the queue short. */
enum { WORKER_ABSENCE = 8192, SUBMITTER_ABSENCE = 3 * WORKER_ABSENCE, TRIES_BEFORE_SLEEP = 3 };

static void stay_away(unsigned turns) {
    for (unsigned i = 0; i < turns; i++) {
        __asm__ volatile("");
    }
}

static void lock_patiently(pthread_mutex_t *mutex, unsigned absence) {
    for (unsigned tries = 0; tries < TRIES_BEFORE_SLEEP; tries++) {
        if (pthread_mutex_trylock(mutex) == 0) {
            return;
        }
        stay_away(absence);
    }
    pthread_mutex_lock(mutex);
}

void lcr_executor_lock_to_submit(lcr_executor *executor) {
    lock_patiently(&executor->mutex, SUBMITTER_ABSENCE);
}

void lcr_executor_lock_to_work(lcr_executor *executor) {
    lock_patiently(&executor->mutex, WORKER_ABSENCE);
}

void lcr_executor_linger(lcr_executor *executor) {
    pthread_mutex_unlock(&executor->mutex);
    stay_away(SUBMITTER_ABSENCE);
    lcr_executor_lock_to_work(executor);
}
