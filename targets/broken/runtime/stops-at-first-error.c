/*
 * @summary The loop over the hooks ends at the first that fails.
 * @breaks runtime.hook-throws
 * @fault hook-throws
 * @sources broken/runtime/kit
 */
#include "broken/runtime/kit/hook_list.h"

static void run_hooks(void) {
    for (size_t i = 0; i < hook_list_size() && hook_list_run(i) == 0; i++) {
    }
}

static bool install(const lc_runtime_config *config) {
    (void)config;
    return atexit(run_hooks) == 0;
}

LC_RUNTIME_ADAPTER(.name = "broken/runtime/stops-at-first-error", .promises = LC_HOOKS_AT_EXIT,
                   .install = install, .add_hook = hook_list_add, .throws = LC_THROW_ERROR);
