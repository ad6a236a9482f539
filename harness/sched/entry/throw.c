/* The throw of a C++ exception is no step. It is seen only to tell where one came from. */
#include "harness/sched/real.h"
#include "harness/sched/scheduler.h"
#include "harness/sched/watch/exceptions.h"

#include <dlfcn.h>

typedef void thrower(void *exception, void *type, void (*destroy)(void *));

thrower __cxa_throw;

/* A C program may load C++ code privately, and then only that code's own scope has the runtime. */
static thrower *runtime_of(const void *site) {
    void *found = dlsym(RTLD_NEXT, "__cxa_throw");
    Dl_info caller;
    if (found == NULL && dladdr(site, &caller) != 0) {
        found = dlsym(dlopen(caller.dli_fname, RTLD_LAZY | RTLD_NOLOAD), "__cxa_throw");
    }
    return __extension__(thrower *) found;
}

INTERPOSE void __cxa_throw(void *exception, void *type, void (*destroy)(void *)) {
    static thrower *_Atomic real;
    if (real == NULL) {
        real = runtime_of(CALLER);
    }
    note_throw(type);
    real(exception, type, destroy);
}
