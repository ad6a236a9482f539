/*
 * @summary Runs tasks with its lock held, so one that submits another waits for itself.
 * @breaks pool.nested-submit
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_serve(kit_worker *worker) {
    kit_take(worker);
    kit_run(worker); /* the mistake: the lock is still held */
    kit_finish(worker);
    return true;
}

LC_POOL_ADAPTER(.name = "runs-under-lock", .promises = LC_TASKS_MAY_SUBMIT, KIT_BASICS);
