/*
 * @summary An abrupt stop hands back the waiting tasks and forgets the nodes that held them.
 * @breaks process.no-leak
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_drop_backlog(kit_pool *pool) {
    for (const kit_job *job = pool->head; job; job = job->next) {
        lc_task_returned(job->task);
    }
    pool->head = NULL; /* the mistake */
    pool->queued = 0;
}

LC_POOL_ADAPTER(.name = "keeps-queue-nodes", .promises = LC_RETURNS_DROPPED, KIT_BASICS,
                .shutdown_now = kit_shutdown_now);
