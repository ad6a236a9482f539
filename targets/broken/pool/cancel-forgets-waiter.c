/*
 * @summary A cancel that takes the last task away does not wake the caller of wait_idle.
 * @breaks pool.wait-idle
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

static lc_cancel_result cancel(void *handle, lc_task *task) {
    kit_pool *pool = handle;
    pthread_mutex_lock(&pool->lock);
    const bool is_next = pool->head && pool->head->task == task;
    if (is_next) {
        kit_pop(pool); /* the mistake: the pool may be idle now */
    }
    pthread_mutex_unlock(&pool->lock);
    return is_next ? LC_CANCEL_REMOVED : LC_CANCEL_REFUSED;
}

LC_POOL_ADAPTER(.name = "cancel-forgets-waiter", KIT_BASICS, .wait_idle = kit_wait_idle,
                .cancel = cancel);
