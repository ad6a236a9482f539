/* Runs the hooks in turn from atexit, and cuts one off with an alarm, rounded up to whole seconds.
 */
#include <lastcall/runtime.h>

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#define MAX_HOOKS 8
#define SECOND 1000000000

static unsigned limit_seconds;
static lc_exit_hook *hooks[MAX_HOOKS];
static const char *names[MAX_HOOKS];
static size_t hook_count;
static const char *_Atomic running;

static void on_alarm(int number) {
    lc_exit_hook_overran(atomic_load(&running));
    _exit(128 + number);
}

static void run_hooks(void) {
    for (size_t i = 0; i < hook_count; i++) {
        atomic_store(&running, names[i]);
        alarm(limit_seconds);
        lc_exit_hook_run(hooks[i]);
        alarm(0);
    }
}

static bool install(const lc_runtime_config *config) {
    limit_seconds = (unsigned)((config->limit_ns + SECOND - 1) / SECOND);
    return sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm}, NULL) == 0 &&
           atexit(run_hooks) == 0;
}

static bool add_hook(lc_exit_hook *hook, const char *name) {
    if (hook_count == MAX_HOOKS) {
        return false;
    }
    hooks[hook_count] = hook;
    names[hook_count++] = name;
    return true;
}

LC_RUNTIME_ADAPTER(.name = "runtime-alarm", .promises = LC_HOOKS_AT_EXIT | LC_HOOKS_TIMED,
                   .install = install, .add_hook = add_hook);
