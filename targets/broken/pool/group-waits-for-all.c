/*
 * @summary A wait for one group waits until the whole pool is idle.
 * @breaks pool.groups
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

typedef struct group {
    kit_pool *pool;
} group;

static void *create_group(void *handle) {
    group *self = malloc(sizeof *self);
    if (self) {
        self->pool = handle;
    }
    return self;
}

static lc_submit_result submit_to_group(void *self, lc_task *task) {
    return kit_submit(((group *)self)->pool, task);
}

static void wait_group(void *self) { kit_wait_idle(((group *)self)->pool); }

LC_POOL_ADAPTER(.name = "group-waits-for-all", KIT_BASICS, .create_group = create_group,
                .submit_to_group = submit_to_group, .wait_group = wait_group,
                .destroy_group = free);
