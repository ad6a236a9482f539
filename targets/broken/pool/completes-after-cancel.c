/*
 * @summary Cancel waits for a running task, but not for its completion callback.
 * @breaks pool.completes
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

static bool *has_ended(lc_task *task) { return lc_task_data(task); }

void kit_run(kit_worker *worker) {
    lc_task_run(worker->task);
    pthread_mutex_lock(&worker->pool->lock);
    *has_ended(worker->task) = true; /* the mistake: this belongs after the completion */
    pthread_mutex_unlock(&worker->pool->lock);
    lc_task_completed(worker->task);
}

static lc_cancel_result cancel(void *handle, lc_task *task) {
    kit_pool *pool = handle;
    pthread_mutex_lock(&pool->lock);
    const bool is_over = *has_ended(task);
    pthread_mutex_unlock(&pool->lock);
    return is_over ? LC_CANCEL_OVER : LC_CANCEL_REFUSED;
}

LC_POOL_ADAPTER(.name = "completes-after-cancel", .promises = LC_COMPLETES, KIT_BASICS,
                .cancel = cancel);
