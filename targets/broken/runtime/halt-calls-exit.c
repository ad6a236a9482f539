/*
 * @summary Halts through exit, which runs the hooks.
 * @breaks runtime.abrupt
 * @sources reference/src
 */
#include "adapters/reference/runtime-ops.h"

static void halt(int status) { exit(status); }

LC_RUNTIME_ADAPTER(.name = "broken/runtime/halt-calls-exit", .promises = HOOKS_AT_EVERY_END,
                   .install = install, .add_hook = add_hook, .halt = halt);
