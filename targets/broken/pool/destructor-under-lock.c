/*
 * @summary A worker destroys its task after taking the lock again.
 * @breaks pool.releases-tasks
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

void kit_finish(kit_worker *worker) {
    lc_task_release(worker->task);
    worker->task = NULL;
    worker->pool->running--;
}

LC_POOL_ADAPTER(.name = "destructor-under-lock",
                .promises = LC_RELEASES_TASKS | LC_TASKS_MAY_SUBMIT, KIT_BASICS);
