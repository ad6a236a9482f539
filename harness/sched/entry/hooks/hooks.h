/* The calls that -fsanitize=thread puts into a target. plain.c and tsan.c each define them all. */
#ifndef HARNESS_SCHED_ENTRY_HOOKS_HOOKS_H
#define HARNESS_SCHED_ENTRY_HOOKS_HOOKS_H

#include "harness/sched/model/accesses.h"
#include "harness/sched/model/detectors.h"

/* Declares and begins a function that only instrumented code calls. */
#define HOOK(result, name, ...) \
    result name(__VA_ARGS__);   \
    INTERPOSE result name(__VA_ARGS__)

#define EACH_UPDATE(X, bits, type)               \
    X(bits, type, exchange, __atomic_exchange_n) \
    X(bits, type, fetch_add, __atomic_fetch_add) \
    X(bits, type, fetch_sub, __atomic_fetch_sub) \
    X(bits, type, fetch_and, __atomic_fetch_and) \
    X(bits, type, fetch_or, __atomic_fetch_or)   \
    X(bits, type, fetch_xor, __atomic_fetch_xor) \
    X(bits, type, fetch_nand, __atomic_fetch_nand)

#define EACH_ATOMIC_SIZE(X) X(8, uint8_t) X(16, uint16_t) X(32, uint32_t) X(64, uint64_t)

#endif
