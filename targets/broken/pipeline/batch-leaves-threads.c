/*
 * @summary Returns at the first job that fails, without waiting for its other threads.
 * @breaks pipeline.one-shot
 * @fault task-throws
 * @sources reference/src
 */
#include <lastcall/pipeline.h>
#include <lcr/thread.h>

#define MAX_JOBS 16

static bool run_batch(const lc_batch_config *config) {
    lcr_thread *threads[MAX_JOBS];
    size_t started = 0;
    while (started < config->count && started < MAX_JOBS &&
           lcr_thread_start(&threads[started], NULL, lc_batch_job, config->jobs[started]) ==
               LCR_OK) {
        started++;
    }
    bool failed = false;
    for (size_t i = 0; i < started; i++) {
        failed = failed || lcr_thread_join(threads[i], LCR_NEVER) != LCR_OK ||
                 lcr_thread_error(threads[i]) != 0;
        lcr_thread_release(threads[i]);
    }
    return !failed && started == config->count;
}

LC_PIPELINE_ADAPTER(.name = "broken/pipeline/batch-leaves-threads", .run_batch = run_batch);
