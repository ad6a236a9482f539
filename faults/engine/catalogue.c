#include "faults/engine/engine.h"

#include <errno.h>
#include <string.h>

REGISTRY(lc_faults, fault);

static bool is_own_point(const offered_call *call) { return call->kind == CALL_OWN_POINT; }

static void fail_point(offered_call *call, unsigned variant, unsigned strikes) {
    (void)variant;
    (void)strikes;
    call->error = ECANCELED;
}

static const fault own_points = {
    .name = OWN_POINTS_PREFIX, .effect = "failed", .applies = is_own_point, .strike = fail_point};
static const fault moment = {.name = MOMENT, .never_persists = true};

size_t fault_count(void) { return REGISTERED(lc_faults); }

const fault *fault_at(size_t index) {
    for (size_t candidate = 0; candidate < fault_count(); candidate++) {
        size_t earlier = 0;
        for (size_t other = 0; other < fault_count(); other++) {
            earlier +=
                strcmp(__start_lc_faults[other]->name, __start_lc_faults[candidate]->name) < 0;
        }
        if (earlier == index) {
            return __start_lc_faults[candidate];
        }
    }
    return NULL;
}

const fault *fault_named(const char *name) {
    for (size_t i = 0; i < fault_count(); i++) {
        if (strcmp(__start_lc_faults[i]->name, name) == 0) {
            return __start_lc_faults[i];
        }
    }
    if (strncmp(name, OWN_POINTS_PREFIX, strlen(OWN_POINTS_PREFIX)) == 0) {
        return &own_points;
    }
    return strcmp(name, MOMENT) == 0 ? &moment : NULL;
}
