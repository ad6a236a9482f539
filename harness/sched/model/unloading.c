#include "harness/sched/model/unloading.h"

#include "harness/sched/model/kernel.h"
#include "harness/sched/turns/places.h"

#include <dlfcn.h>
#include <link.h>

/* The scheduler must not be the one to touch it. Nobody is left who could hold such a mutex. */
static void settle_waits_on_unloaded_data(void) {
    for (unsigned i = 0; i < sched.live_count; i++) {
        const thread *const each = sched.live[i];
        if (each->waiting != NULL && unloaded_module_at(each->next.object) != NULL) {
            each->waiting->is_ready = NULL;
            each->waiting->holder = NULL;
            each->waiting->woken |= each->next.kind == STEP_LOCK || each->next.kind == STEP_ONCE;
        }
    }
}

/* It waits in the scheduler for a thread that is inside the loader, where the survey could not. */
static int stop_at_first(struct dl_phdr_info *module, size_t size, void *unused) {
    (void)module;
    (void)size;
    (void)unused;
    return 1;
}

int unload_library(void *library, const void *site) {
    thread *const self = sched.options.controlled ? thread_in_target(site) : NULL;
    if (self == NULL) {
        return REAL(dlclose)(library);
    }
    RAW(dl_iterate_phdr)(stop_at_first, NULL);
    OWN_CALL(places_before_unloading());
    const int status = REAL(dlclose)(library);
    STAY_INSIDE(self);
    if (places_after_unloading(site)) {
        sched_trace(EVENT_STEP, "unloads a library");
        settle_waits_on_unloaded_data();
    }
    return status;
}
