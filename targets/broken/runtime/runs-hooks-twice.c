/*
 * @summary Every caller of exit runs the hooks, so two at once run them twice.
 * @breaks runtime.orderly
 * @sources broken/runtime/kit
 */
#include "broken/runtime/kit/hook_list.h"

#include <unistd.h>

static bool install(const lc_runtime_config *config) {
    (void)config;
    return true;
}

static void exit_with_hooks(int status) {
    hook_list_run_all();
    _exit(status);
}

LC_RUNTIME_ADAPTER(.name = "broken/runtime/runs-hooks-twice", .install = install,
                   .add_hook = hook_list_add, .exit = exit_with_hooks);
