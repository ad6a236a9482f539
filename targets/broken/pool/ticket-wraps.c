/*
 * @summary Counts its tickets in a byte, so that after 256 tasks new work looks like old.
 * @breaks pool.runs-accepted
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

enum { SLOTS = 8 };

typedef struct ticket_pool {
    kit_pool base;
    uint8_t issued;  /* guarded by the pool's lock. The mistake */
    unsigned served; /* guarded by the pool's lock */
} ticket_pool;

kit_pool *kit_allocate(void) { return kit_zeroed(sizeof(ticket_pool)); }

bool kit_await_room(kit_pool *pool) { return pool->queued < SLOTS; }

void kit_announce(kit_pool *pool) {
    ((ticket_pool *)pool)->issued++;
    pthread_cond_signal(&pool->work);
}

bool kit_await_work(kit_worker *worker) {
    ticket_pool *pool = (ticket_pool *)worker->pool;
    while (pool->served >= pool->issued && pool->base.state == KIT_RUNNING) {
        pthread_cond_wait(&pool->base.work, &pool->base.lock);
    }
    pool->served++;
    return pool->base.head != NULL;
}

LC_POOL_ADAPTER(.name = "ticket-wraps", KIT_BASICS);
