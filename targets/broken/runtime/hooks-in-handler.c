/*
 * @summary Runs the hooks inside the signal handler, under whatever locks its thread holds.
 * @breaks runtime.orderly
 * @sources broken/runtime/kit
 */
#include "broken/runtime/kit/hook_list.h"

#include <signal.h>
#include <unistd.h>

static void on_signal(int number) {
    hook_list_run_all();
    _exit(128 + number);
}

static bool install(const lc_runtime_config *config) {
    (void)config;
    return sigaction(SIGTERM, &(struct sigaction){.sa_handler = on_signal}, NULL) == 0;
}

LC_RUNTIME_ADAPTER(.name = "broken/runtime/hooks-in-handler", .promises = LC_HOOKS_AT_SIGTERM,
                   .install = install, .add_hook = hook_list_add);
