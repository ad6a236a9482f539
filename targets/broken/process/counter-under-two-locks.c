/*
 * @summary Submitters raise a count under the pool's lock, and workers lower it under another.
 * @breaks process.no-race
 * @lane tsan helgrind
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

typedef struct counting_pool {
    kit_pool base;
    long unfinished;
} counting_pool;

static pthread_mutex_t statistics_lock = PTHREAD_MUTEX_INITIALIZER;

kit_pool *kit_allocate(void) { return kit_zeroed(sizeof(counting_pool)); }

void kit_announce(kit_pool *pool) {
    ((counting_pool *)pool)->unfinished++;
    pthread_cond_signal(&pool->work);
}

void kit_run(kit_worker *worker) {
    lc_task_run(worker->task);
    pthread_mutex_lock(&statistics_lock); /* the mistake */
    ((counting_pool *)worker->pool)->unfinished--;
    pthread_mutex_unlock(&statistics_lock);
}

LC_POOL_ADAPTER(.name = "counter-under-two-locks", KIT_BASICS);
