#ifndef HARNESS_SCHED_INTERPOSE_MEMORY_HOOKS_H
#define HARNESS_SCHED_INTERPOSE_MEMORY_HOOKS_H

#include "harness/sched/interpose/interpose.h"

void note_hooked_target(void);
void before_access(step_kind kind, const volatile void *address, const void *site);

/* Declares and begins a function that only instrumented code calls. */
#define HOOK(result, name, ...) \
    result name(__VA_ARGS__);   \
    INTERPOSE result name(__VA_ARGS__)

#endif
