#include "harness/worker/defects/excuses.h"

#include "harness/worker/defects/cause.h"
#include "harness/worker/session.h"

#include <string.h>

static void add_limit(json_t *excuses, lc_flags limit) {
    json_array_append_new(excuses, json_sprintf("%s in .limits", limit_name(limit)));
}

static void add_clause(const char *clause, void *excuses) {
    json_array_append_new(excuses, json_sprintf("\"%s\" in .forbids", clause));
}

/* A limit is for a target that ends the process on purpose, and not for one that stumbles. */
static void add_fatal_faults(json_t *excuses, const diagnosis *found) {
    const shared_state *const shared = session.shared;
    const run_stop *const stop = &shared->sched.stop;
    const bool is_deliberate = found->is_uncaught || strstr(stop->happened, "SIGABRT") != NULL ||
                               strstr(stop->happened, "SIGTRAP") != NULL ||
                               strstr(stop->happened, "exit") != NULL;
    for (unsigned arm = 0; arm < shared->current.faults.count; arm++) {
        const lc_flags limit = fault_named(shared->current.faults.arms[arm].name)->ruled_out_by;
        if (stop->kind == STOP_CRASH && is_deliberate && has_struck(arm) && limit != 0) {
            add_limit(excuses, limit);
        }
    }
}

json_t *latest_excuses(const diagnosis *found) {
    const shared_state *const shared = session.shared;
    if (current_target.kind == NULL) {
        return NULL;
    }
    json_t *const excuses = json_array();
    const stop_kind kind = shared->sched.stop.kind;
    add_fatal_faults(excuses, found);
    if (shared->scenario.excuse[0] != '\0' && (kind == STOP_RULE || kind == STOP_HANG)) {
        json_array_append_new(excuses, json_string(shared->scenario.excuse));
    }
    if (current_target.kind->contract.offset != 0) {
        contract_each_clause(&shared->scenario.calls_made, add_clause, excuses);
    }
    if (json_array_size(excuses) == 0) {
        json_decref(excuses);
        return NULL;
    }
    return excuses;
}
