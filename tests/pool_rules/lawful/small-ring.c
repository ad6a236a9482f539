/* Ignores the capacity, and blocks once four tasks wait. */
#include "broken/pool/kit/kit.h"

bool kit_is_full(const kit_pool *pool) { return pool->queued >= 4; }

LC_POOL_ADAPTER(.name = "small-ring",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_RETURNS_DROPPED |
                            LC_REJECTS_AFTER_SHUTDOWN | LC_FIFO | LC_TASKS_MAY_SUBMIT,
                KIT_BASICS, .wait_idle = kit_wait_idle, .shutdown = kit_shutdown,
                .await_termination = kit_await_termination, .resize = kit_resize);
