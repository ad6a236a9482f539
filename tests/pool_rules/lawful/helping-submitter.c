/* A submitter that finds the queue full runs the oldest task to make room. */
#include "broken/pool/kit/kit.h"

bool kit_await_room(kit_pool *pool) {
    while (pool->state == KIT_RUNNING && kit_is_full(pool)) {
        kit_worker helper = {.pool = pool};
        kit_serve(&helper);
        pthread_cond_broadcast(&pool->ended);
    }
    return pool->state == KIT_RUNNING;
}

bool kit_is_terminated(const kit_pool *pool) {
    return pool->state != KIT_RUNNING && pool->live == 0 && pool->running == 0;
}

LC_POOL_ADAPTER(.name = "helping-submitter",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_RETURNS_DROPPED |
                            LC_REJECTS_AFTER_SHUTDOWN | LC_BOUNDED | LC_FIFO | LC_TASKS_MAY_SUBMIT,
                KIT_BASICS, .wait_idle = kit_wait_idle, .shutdown = kit_shutdown,
                .await_termination = kit_await_termination, .resize = kit_resize);
