/*
 * @summary After an error it leaves the release to the scope's finalizer.
 * @breaks scope.every-exit
 * @sources reference/src
 */
#include "adapters/reference/kit/scope.h"

static int close_on_success(void *scope, int error) {
    return error != 0 ? error : close_scope(scope, 0);
}

LC_SCOPE_ADAPTER(.name = "broken/scope/left-to-finalizer", .create = create, .defer = defer,
                 .close = close_on_success, .destroy = destroy);
