/*
 * The calls that -fsanitize=thread puts into a target, and those that code written for it makes.
 * Either tsan.c and clang's runtime define them, or plain*.c do; sanitizer.c fills the gaps of
 * both.
 */
#ifndef HARNESS_SCHED_ENTRY_HOOKS_HOOKS_H
#define HARNESS_SCHED_ENTRY_HOOKS_HOOKS_H

#include "harness/sched/model/accesses.h"
#include "harness/sched/model/detectors.h"
#include "harness/sched/model/frames.h"

/* Declares and begins a function that only instrumented code calls. */
#define HOOK(result, name, ...) \
    result name(__VA_ARGS__);   \
    INTERPOSE result name(__VA_ARGS__)

/* The same for one that gives way to the runtime's own, where that has one. */
#define STAND_IN(result, name, ...)                 \
    __attribute__((weak)) result name(__VA_ARGS__); \
    INTERPOSE result name(__VA_ARGS__)

/* A dynamic annotation. Its first arguments are the caller's file and line. */
#define PLACE_IN_SOURCE __attribute__((unused)) const char *file, __attribute__((unused)) int line
#define ANNOTATION(name) HOOK(void, name, PLACE_IN_SOURCE, const void *object)
#define ANNOTATION_WITH(name, more) HOOK(void, name, PLACE_IN_SOURCE, const void *object, more)

#define EACH_UPDATE(X, bits, type)               \
    X(bits, type, exchange, __atomic_exchange_n) \
    X(bits, type, fetch_add, __atomic_fetch_add) \
    X(bits, type, fetch_sub, __atomic_fetch_sub) \
    X(bits, type, fetch_and, __atomic_fetch_and) \
    X(bits, type, fetch_or, __atomic_fetch_or)   \
    X(bits, type, fetch_xor, __atomic_fetch_xor) \
    X(bits, type, fetch_nand, __atomic_fetch_nand)

#define EACH_WORD_SIZE(X) X(8, uint8_t) X(16, uint16_t) X(32, uint32_t) X(64, uint64_t)
#ifdef __SIZEOF_INT128__
#define EACH_ATOMIC_SIZE(X) EACH_WORD_SIZE(X) X(128, __uint128_t)
#else
#define EACH_ATOMIC_SIZE(X) EACH_WORD_SIZE(X)
#endif

#endif
