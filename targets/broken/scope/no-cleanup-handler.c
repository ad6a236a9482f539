/*
 * @summary Closes after the body returns, and so not when it ends its thread.
 * @breaks scope.every-exit
 * @sources reference/src
 */
#include "adapters/reference/kit/scope.h"

static int run(void *scope, lc_scope_action body, void *argument) {
    return close_scope(scope, body(argument));
}

LC_SCOPE_ADAPTER(.name = "broken/scope/no-cleanup-handler", .create = create, .defer = defer,
                 .close = close_scope, .destroy = destroy, .run = run,
                 .throws = LC_THROW_ERROR | LC_THROW_EXIT);
