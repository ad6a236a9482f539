#include "harness/sched/entry/entry.h"
#include "harness/sched/model/processes/births.h"
#include "harness/sched/model/processes/process.h"
#include "harness/sched/model/unloading.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <unistd.h>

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

INTERPOSE pid_t fork(void) { return fork_process(CALLER); }
INTERPOSE int dlclose(void *library) { return unload_library(library, CALLER); }
