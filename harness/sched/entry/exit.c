/* A target that ends the process uninvited is stopped where it does so, while its stack is there.
 */
#include "harness/sched/entry/interpose.h"

#include <stdlib.h>
#include <unistd.h>

static bool exit_allowed;

void sched_allow_exit(void) { exit_allowed = true; }

static void before_exit(const char *name, int status, const void *site) {
    thread *const self = managed_thread();
    if (self == NULL) {
        return;
    }
    take_step(self, STEP_RESUME, NULL, site);
    if (!exit_allowed && !sched.options.whole_program) {
        sched_stop(STOP_CRASH, "the process lives on", "thread %u called %s(%d)", self->id, name,
                   status);
    }
    if (sched.options.whole_program && status != 0) {
        sched_stop(STOP_CRASH, "the program exits with status 0", "thread %u called %s(%d)",
                   self->id, name, status);
    }
    sched_trace(EVENT_STEP, "calls %s(%d)", name, status);
}

INTERPOSE void exit(int status) {
    before_exit("exit", status, CALLER);
    REAL(exit)(status);
    __builtin_unreachable();
}

INTERPOSE void quick_exit(int status) {
    before_exit("quick_exit", status, CALLER);
    RAW(quick_exit)(status);
    __builtin_unreachable();
}

INTERPOSE void _exit(int status) {
    before_exit("_exit", status, CALLER);
    RAW(_exit)(status);
    __builtin_unreachable();
}

INTERPOSE void _Exit(int status) {
    before_exit("_Exit", status, CALLER);
    RAW(_exit)(status);
    __builtin_unreachable();
}
