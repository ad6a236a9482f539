/* Rejects unless a worker is free, which one is not until well after its task has ended. */
#include "broken/pool/kit/kit.h"

bool kit_await_room(kit_pool *pool) {
    return pool->state == KIT_RUNNING && pool->queued + pool->running < pool->live;
}

void kit_run(kit_worker *worker) {
    lc_task_run(worker->task);
    nanosleep(&(struct timespec){.tv_nsec = KIT_SECOND / 100}, NULL);
}

LC_POOL_ADAPTER(.name = "no-queue",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_RETURNS_DROPPED |
                            LC_REJECTS_AFTER_SHUTDOWN | LC_BOUNDED | LC_TASKS_MAY_SUBMIT,
                KIT_BASICS, .wait_idle = kit_wait_idle, .shutdown = kit_shutdown,
                .await_termination = kit_await_termination, .resize = kit_resize);
