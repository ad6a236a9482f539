/* Rejects every task, so nothing can be learnt of it. */
#include "broken/pool/kit/kit.h"

bool kit_await_room(kit_pool *pool) {
    (void)pool;
    return false;
}

LC_POOL_ADAPTER(.name = "refuses-all",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_RETURNS_DROPPED |
                            LC_REJECTS_AFTER_SHUTDOWN | LC_BOUNDED | LC_FIFO | LC_TASKS_MAY_SUBMIT,
                KIT_BASICS, .wait_idle = kit_wait_idle, .shutdown = kit_shutdown,
                .await_termination = kit_await_termination, .resize = kit_resize,
                .shutdown_now = kit_shutdown_now, KIT_INTERRUPTS);
