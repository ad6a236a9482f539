/*
 * @summary Gives each service a hook of its own, and hooks run side by side.
 * @breaks runtime.ordered-services
 * @sources reference/src
 */
#include "adapters/reference/runtime-ops.h"

static bool add_as_hook(lc_exit_hook *stop, const char *name, const char *uses) {
    (void)uses;
    return add_hook(stop, name);
}

LC_RUNTIME_ADAPTER(.name = "broken/runtime/hook-per-service", .promises = HOOKS_AT_EVERY_END,
                   .install = install, .add_hook = add_hook, .add_service = add_as_hook);
