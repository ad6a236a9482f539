/* Workers look for work once a second, and a full queue rejects. */
#include "broken/pool/kit/kit.h"

bool kit_await_room(kit_pool *pool) { return pool->state == KIT_RUNNING && !kit_is_full(pool); }

bool kit_await_work(kit_worker *worker) {
    kit_pool *pool = worker->pool;
    while (!pool->head && pool->state == KIT_RUNNING && pool->live <= pool->wanted) {
        pthread_mutex_unlock(&pool->lock);
        nanosleep(&(struct timespec){.tv_sec = 1}, NULL);
        pthread_mutex_lock(&pool->lock);
    }
    return pool->head && pool->live <= pool->wanted;
}

LC_POOL_ADAPTER(.name = "slow-poller",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_RETURNS_DROPPED |
                            LC_REJECTS_AFTER_SHUTDOWN | LC_BOUNDED | LC_FIFO | LC_TASKS_MAY_SUBMIT,
                KIT_BASICS, .wait_idle = kit_wait_idle, .shutdown = kit_shutdown,
                .await_termination = kit_await_termination, .resize = kit_resize);
