/*
 * @summary Counts its hooks when the shutdown begins, and goes on accepting more.
 * @breaks runtime.late-hook
 * @sources broken/runtime/kit
 */
#include "broken/runtime/kit/hook_list.h"

static bool install(const lc_runtime_config *config) {
    (void)config;
    return atexit(hook_list_run_all) == 0;
}

LC_RUNTIME_ADAPTER(.name = "broken/runtime/loses-late-hook",
                   .promises = LC_HOOKS_AT_EXIT | LC_HOOKS_ANY_TIME, .install = install,
                   .add_hook = hook_list_add);
