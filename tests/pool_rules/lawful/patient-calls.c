/* Resize first waits for all work to end, and a submit to a full queue is unsure. */
#include "broken/pool/kit/kit.h"

static bool resize(void *handle, unsigned workers) {
    kit_wait_idle(handle);
    return kit_resize(handle, workers);
}

static lc_submit_result submit(void *handle, lc_task *task) {
    kit_pool *pool = handle;
    pthread_mutex_lock(&pool->lock);
    const bool was_full = kit_is_full(pool);
    pthread_mutex_unlock(&pool->lock);
    const lc_submit_result result = kit_submit(pool, task);
    return was_full ? LC_UNSURE : result;
}

LC_POOL_ADAPTER(.name = "patient-calls",
                .promises = LC_DESTROY_DRAINS | LC_FIFO | LC_TASKS_MAY_SUBMIT, .create = kit_create,
                .submit = submit, .destroy = kit_destroy, .shutdown = kit_shutdown,
                .resize = resize);
