/*
 * @summary Does not check that its workers started, and so accepts tasks with none to run them.
 * @breaks pool.no-thread
 * @fault no-thread
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

bool kit_start_workers(kit_pool *pool) {
    for (unsigned i = 0; i < pool->wanted; i++) {
        kit_start_worker(pool); /* the mistake */
    }
    return true;
}

LC_POOL_ADAPTER(.name = "ignores-failed-start", KIT_BASICS);
