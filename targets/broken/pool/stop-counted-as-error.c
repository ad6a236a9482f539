/*
 * @summary Reports a task that an abrupt stop interrupted as if it had failed.
 * @breaks pool.tells-why
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_run(kit_worker *worker) {
    const bool failed = lc_task_call(worker->task) != 0 || worker->interrupted; /* the mistake */
    lc_task_event(worker->task, failed ? LC_EVENT_FAILED : LC_EVENT_COMPLETED);
}

void kit_drop_backlog(kit_pool *pool) {
    while (pool->head) {
        lc_task_event(kit_pop(pool), LC_EVENT_DROPPED);
    }
}

LC_POOL_ADAPTER(.name = "stop-counted-as-error", .promises = LC_TELLS_WHY, KIT_BASICS,
                .shutdown_now = kit_shutdown_now, .interrupted = kit_interrupted);
