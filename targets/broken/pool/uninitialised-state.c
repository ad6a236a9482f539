/*
 * @summary Takes its struct from malloc and never sets the count of waiting tasks.
 * @breaks pool.runs-accepted
 * @fault dirty-heap
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

kit_pool *kit_allocate(void) {
    kit_pool *pool = malloc(sizeof *pool);
    if (pool) {
        pool->state = KIT_RUNNING;
        pool->head = pool->tail = NULL;
        pool->running = pool->live = 0; /* the mistake: `queued` belongs here too */
        pool->workers = NULL;
    }
    return pool;
}

LC_POOL_ADAPTER(.name = "uninitialised-state", KIT_BASICS);
