/*
 * @summary Promises first in, first out, and keeps its tasks on a stack.
 * @breaks pool.respects-size
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_push(kit_pool *pool, kit_job *job) {
    job->next = pool->head; /* the mistake */
    pool->head = job;
    pool->queued++;
}

LC_POOL_ADAPTER(.name = "newest-first", .promises = LC_FIFO, KIT_BASICS);
