/*
 * The tsan lane preloads the scheduler, then clang's runtime, then this. So a look-up from here
 * finds libc's own functions, which the scheduler needs for calls that must order nothing.
 */
#include "harness/sched/real.h"

#include <dlfcn.h>

extern void __tsan_init(void);

INTERPOSE void *symbol_behind_sanitizer(const char *name, const char *version) {
    return version != NULL ? dlvsym(RTLD_NEXT, name, version) : dlsym(RTLD_NEXT, name);
}

/* The loader runs this before all other constructors, some of which allocate. */
__attribute__((constructor)) static void start_sanitizer(void) { __tsan_init(); }
