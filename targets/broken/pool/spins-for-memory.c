/*
 * @summary Asks for memory again and again, with no pause and no end.
 * @breaks pool.no-memory
 * @fault no-memory
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

kit_job *kit_new_job(lc_task *task) {
    kit_job *job = NULL;
    while (!job) { /* the mistake */
        job = calloc(1, sizeof *job);
    }
    job->task = task;
    return job;
}

LC_POOL_ADAPTER(.name = "spins-for-memory", KIT_BASICS);
