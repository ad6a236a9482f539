/*
 * @summary Puts every task above the lowest priority at the head of the queue.
 * @breaks pool.priorities
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

static unsigned *priority_of(lc_task *task) { return lc_task_data(task); }

void kit_push(kit_pool *pool, kit_job *job) {
    kit_job **place = &pool->head;
    while (*place && *priority_of(job->task) == 0) {
        place = &(*place)->next;
    }
    job->next = *place;
    *place = job;
    pool->queued++;
}

static lc_submit_result submit_ranked(void *handle, lc_task *task, unsigned priority) {
    *priority_of(task) = priority;
    return kit_submit(handle, task);
}

LC_POOL_ADAPTER(.name = "two-ranks-only", KIT_BASICS, .submit_ranked = submit_ranked);
