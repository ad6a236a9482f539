/*
 * A correct pool that aborts at the one kind of call that the variable FUSS names, as a library may
 * if its documentation rules that out. The variable FORBIDS is what its adapter declares.
 */
#include "broken/pool/kit/kit.h"

#include <stdio.h>
#include <string.h>

static char forbidden[4096];
static const char *fuss;

typedef struct fussy_pool {
    kit_pool kit;
    pthread_t owner;
    atomic_int resizers;
    atomic_bool is_shut_down;
} fussy_pool;

__attribute__((constructor)) static void read_settings(void) {
    const char *const text = getenv("FORBIDS");
    snprintf(forbidden, sizeof forbidden, "%s", text ? text : "");
    fuss = getenv("FUSS");
}

static void mind(const char *what, bool happens) {
    if (happens && fuss && strcmp(fuss, what) == 0) {
        abort();
    }
}

kit_pool *kit_allocate(void) {
    fussy_pool *const pool = calloc(1, sizeof *pool);
    if (pool) {
        pool->owner = pthread_self();
    }
    return pool ? &pool->kit : NULL;
}

static bool resize(void *handle, unsigned workers) {
    fussy_pool *const pool = handle;
    mind("overlap", pool->resizers++ > 0);
    mind("order", pool->is_shut_down);
    mind("thread", !pthread_equal(pool->owner, pthread_self()));
    const bool resized = kit_resize(handle, workers);
    pool->resizers--;
    return resized;
}

static void shut_down(void *handle) {
    kit_shutdown(handle);
    ((fussy_pool *)handle)->is_shut_down = true;
}

LC_POOL_ADAPTER(.name = "fussy", KIT_BASICS, .shutdown = shut_down, .resize = resize,
                .forbids = forbidden);
