/*
 * @summary Names a hook that misses the limit, and then waits for it after all.
 * @breaks runtime.bounded
 * @sources reference/src
 */
#include "adapters/reference/runtime-ops.h"

static void name_and_wait(void *context, const char *name) {
    report_overrun(context, name);
    lcr_sleep_uninterruptibly(INT64_MAX);
}

static bool install_patiently(const lc_runtime_config *config) {
    const lcr_runtime_config own = {.limit_ns = config->limit_ns, .on_overrun = name_and_wait};
    return lcr_runtime_install(&own) == LCR_OK;
}

LC_RUNTIME_ADAPTER(.name = "broken/runtime/waits-for-ever",
                   .promises = HOOKS_AT_EVERY_END | LC_HOOKS_TIMED, .install = install_patiently,
                   .add_hook = add_hook);
