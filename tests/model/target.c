/*
 * A cleanup scope whose `create` runs the check MODEL_CHECK and demands MODEL_OBSERVATION, or else
 * runs the next check on the agenda.
 */
#include "tests/model/kit/agenda.h"
#include "tests/model/kit/check.h"

#include <lastcall/scope.h>
#include <stdlib.h>

static struct {
    lc_scope_action cleanup;
    void *resource;
} deferred[64];
static size_t count;

static void *create(void) {
    const char *const name = getenv("MODEL_CHECK");
    const char *const wanted = getenv("MODEL_OBSERVATION");
    if (name != NULL && wanted != NULL) {
        run_check(name, wanted);
    } else {
        run_next_on_agenda();
    }
    return deferred;
}

static bool defer(void *scope, lc_scope_action cleanup, void *resource) {
    MUST(scope == deferred && count < COUNT_OF(deferred));
    deferred[count].cleanup = cleanup;
    deferred[count++].resource = resource;
    return true;
}

static int close_scope(void *scope, int error) {
    MUST(scope == deferred);
    while (count > 0) {
        count--;
        deferred[count].cleanup(deferred[count].resource);
    }
    return error;
}

static void destroy(void *scope) { MUST(scope == deferred); }

LC_SCOPE_ADAPTER(.name = "model", .promises = LC_SCOPE_CLOSE_REPEATS,
                 .limits = LC_ONE_PER_PROCESS | LC_OWNER_THREAD_ONLY, .create = create,
                 .defer = defer, .close = close_scope, .destroy = destroy);
