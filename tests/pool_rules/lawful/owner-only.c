/* Its destroy runs the backlog on the caller, and it has a timed wait but no stop. */
#include "broken/pool/kit/kit.h"

void kit_drop_backlog(kit_pool *pool) {
    kit_worker helper = {.pool = pool};
    while (pool->head) {
        kit_serve(&helper);
    }
}

void kit_destroy(void *handle) {
    kit_shutdown_now(handle);
    kit_join_workers(handle);
    kit_free(handle);
}

LC_POOL_ADAPTER(.name = "owner-only", .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS,
                .limits = LC_OWNER_THREAD_ONLY, KIT_BASICS, .wait_idle = kit_wait_idle,
                .await_termination = kit_await_termination, .resize = kit_resize);
