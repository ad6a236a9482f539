/*
 * @summary After a failed thread start it resets a field without the lock, as workers leave.
 * @breaks process.no-race
 * @fault no-thread
 * @lane tsan helgrind
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

#include <sched.h>

bool kit_start_workers(kit_pool *pool) {
    while (pool->live < pool->wanted) {
        if (!kit_start_worker(pool)) {
            pool->state = KIT_DRAINING;
            kit_wake_all(pool);
            pthread_mutex_unlock(&pool->lock);
            pool->head = NULL; /* the mistake */
            sched_yield();
            pthread_mutex_lock(&pool->lock);
            return false;
        }
    }
    return true;
}

LC_POOL_ADAPTER(.name = "race-on-failed-start", KIT_BASICS);
