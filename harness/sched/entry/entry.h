/* Entry points only translate, so that each behaviour has one model however it is reached. */
#ifndef HARNESS_SCHED_ENTRY_ENTRY_H
#define HARNESS_SCHED_ENTRY_ENTRY_H

#include "harness/sched/model/kernel.h"

/* Declares and begins a function that libc exports and none of its headers declares. */
#define INTERPOSE_UNDECLARED(result, name, ...) \
    result name(__VA_ARGS__);                   \
    INTERPOSE result name(__VA_ARGS__)

/* For a model that returns an error number. */
static inline int status_from(int error) { return error == 0 ? 0 : fail_with(error); }

/* The check that _FORTIFY_SOURCE adds. */
static inline void check_room(size_t size, size_t room) {
    extern _Noreturn void __chk_fail(void);
    if (size > room) {
        __chk_fail();
    }
}

#endif
