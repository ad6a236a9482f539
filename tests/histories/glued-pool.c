/* A correct pool, whose adapter does not check its own allocation. */
#include "broken/pool/kit/kit.h"

/* Another file could call this one, so it passes for a part of the library. */
lc_task **shared_box(void);
lc_task **shared_box(void) { return malloc(sizeof(lc_task *)); }

static lc_task **new_box(void) {
    const char *const place = getenv("GLUE");
    if (!place) {
        return malloc(sizeof(lc_task *));
    }
    if (*place == 'm') {
        lc_glue_begin();
    }
    lc_task **const box = shared_box();
    if (*place == 'm') {
        lc_glue_end();
    }
    return box;
}

static lc_submit_result submit(void *pool, lc_task *task) {
    lc_task **const box = new_box();
    *(lc_task *volatile *)box = task;
    const lc_submit_result result = kit_submit(pool, *box);
    free(box);
    return result;
}

LC_POOL_ADAPTER(.name = "glued", .create = kit_create, .submit = submit, .destroy = kit_destroy);
