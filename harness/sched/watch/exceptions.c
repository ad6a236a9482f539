#include "harness/sched/watch/exceptions.h"

#include "harness/sched/turns/places.h"
#include "harness/sched/watch/trace.h"

#include <dlfcn.h>
#include <stdio.h>

/* std::type_info, as the Itanium C++ ABI lays it out. */
typedef struct type_info {
    const void *methods;
    const char *name;
} type_info;

typedef const type_info *type_query(void);

static struct {
    const type_info *type;
    backtrace_frames stack;
} latest[MAX_THREADS];

static type_query *_Atomic current_exception_type;

void note_throw(const void *type) {
    thread *const self = managed_thread();
    if (self == NULL) {
        return;
    }
    self->inside = true;
    if (current_exception_type == NULL) {
        current_exception_type =
            __extension__(type_query *) dlsym(RTLD_DEFAULT, "__cxa_current_exception_type");
    }
    latest[self->slot].type = type;
    capture_stack(&latest[self->slot].stack);
    self->inside = false;
}

void record_exception(run_stop *stop) {
    const type_info *const type = current_exception_type != NULL ? current_exception_type() : NULL;
    if (type == NULL || this_thread == NULL) {
        return;
    }
    /* GCC marks the name of a local type with a star. */
    snprintf(stop->exception, sizeof stop->exception, "%s", type->name + (type->name[0] == '*'));
    if (latest[this_thread->slot].type == type) {
        stop->thrown_at = latest[this_thread->slot].stack;
        place_stack(&stop->thrown_at);
    }
}
