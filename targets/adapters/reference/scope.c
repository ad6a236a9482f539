/*
 * @summary The reference library's cleanup scopes.
 * @sources reference/src
 */
#include "adapters/reference/kit/scope.h"

static int run(void *scope, lc_scope_action body, void *argument) {
    return lcr_scope_run(scope, body, argument);
}

static void hand_over(void *scope, lc_scope_action cleanup, void *resource) {
    (void)cleanup;
    lcr_scope_hand_over(scope, resource);
}

static size_t suppressed(void *scope) { return lcr_scope_suppressed(scope, NULL, 0); }

LC_SCOPE_ADAPTER(.name = "reference/scope",
                 .promises = LC_SCOPE_CLOSE_REPEATS | LC_SCOPE_CLOSE_OVERLAPS |
                             LC_SCOPE_REPORTS_CLEANUP | LC_SCOPE_LOSES_NOTHING,
                 .create = create, .defer = defer, .close = close_scope, .destroy = destroy,
                 .run = run, .hand_over = hand_over, .suppressed = suppressed,
                 .throws = LC_THROW_ERROR | LC_THROW_EXIT,
                 .hook_throws = LC_THROW_ERROR | LC_THROW_EXIT);
