/* What the model tells the race detectors, beyond the calls in scheduler.h. */
#ifndef HARNESS_SCHED_MODEL_DETECTORS_H
#define HARNESS_SCHED_MODEL_DETECTORS_H

#include <stddef.h>
#include <valgrind/helgrind.h>

/* For the insides of locks and atomics, which the interposers read without any order. */
static inline void hide_from_helgrind(const volatile void *object, size_t size) {
    VALGRIND_HG_DISABLE_CHECKING(object, size);
}

#endif
