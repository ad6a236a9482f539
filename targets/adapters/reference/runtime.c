/*
 * @summary The reference process runtime: hooks, signals, services and daemons.
 * @sources reference/src
 */
#include "adapters/reference/runtime-ops.h"

static bool remove_hook(lc_exit_hook *hook) {
    return lcr_runtime_remove(lc_exit_hook_run, hook) == LCR_OK;
}

LC_RUNTIME_ADAPTER(.name = "reference/runtime",
                   .promises = HOOKS_AT_EVERY_END | LC_HOOKS_TIMED | LC_HOOKS_ANY_TIME |
                               LC_HOOKS_EXITS_MAY_RACE | LC_REPORTS_SHORTAGE,
                   .install = install, .add_hook = add_hook, .exit = lcr_runtime_exit,
                   .halt = lcr_runtime_halt, .leave = lcr_runtime_leave, .add_service = add_service,
                   .start_thread = start_thread, .throws = LC_THROW_ERROR | LC_THROW_EXIT,
                   .interrupted = lcr_interrupt_pending, .remove_hook = remove_hook);
