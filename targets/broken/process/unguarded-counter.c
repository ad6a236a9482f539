/*
 * @summary Workers count finished tasks outside the lock.
 * @breaks process.no-race
 * @lane tsan helgrind
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

typedef struct counting_pool {
    kit_pool base;
    unsigned long completed;
} counting_pool;

kit_pool *kit_allocate(void) { return kit_zeroed(sizeof(counting_pool)); }

void kit_run(kit_worker *worker) {
    lc_task_run(worker->task);
    ((counting_pool *)worker->pool)->completed++; /* the mistake */
}

LC_POOL_ADAPTER(.name = "unguarded-counter", KIT_BASICS);
