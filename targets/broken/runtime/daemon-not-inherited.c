/*
 * @summary A thread that a daemon starts is a normal one, and so delays the exit.
 * @breaks runtime.daemons
 * @sources reference/src
 */
#include "adapters/reference/runtime-ops.h"

static bool start_normal_by_default(void (*body)(void *), void *argument, lc_daemon_status status) {
    return start_thread(body, argument, status == LC_START_DAEMON ? status : LC_START_NORMAL);
}

LC_RUNTIME_ADAPTER(.name = "broken/runtime/daemon-not-inherited", .install = install,
                   .add_hook = add_hook, .leave = lcr_runtime_leave,
                   .start_thread = start_normal_by_default);
