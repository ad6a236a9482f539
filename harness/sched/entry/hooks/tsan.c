/*
 * Puts a step in front of each call into ThreadSanitizer. Each hook ends in a tail call, so that
 * the runtime takes the target for its caller.
 */
#include "harness/sched/entry/hooks/hooks.h"

/* The runtime's own function: the next library's, or in a worker the one that the build renamed. */
#ifdef SHARED_RUNTIME
#define RUNTIME(name) RAW(__tsan_##name)
#else
#define RUNTIME(name) real__tsan_##name
#endif

extern void __tsan_acquire(void *token);
extern void __tsan_release(void *token);
extern void __tsan_func_entry(void *return_address);
extern void __tsan_func_exit(void);

#define ACCESS(name, kind)                        \
    extern void real__tsan_##name(void *address); \
    HOOK(void, __tsan_##name, void *address) {    \
        before_access(kind, address, CALLER);     \
        RUNTIME(name)(address);                   \
    }

/* Compilers have options that emit these, though no runtime in user space has them. */
#define VARIANT(name, kind, runtime_function)      \
    STAND_IN(void, __tsan_##name, void *address) { \
        before_access(kind, address, CALLER);      \
        runtime_function(address);                 \
    }

#define VARIANTS(form, size, reads, writes)                     \
    VARIANT(form##read_write##size, STEP_WRITE, writes)         \
    VARIANT(form##volatile_read##size, STEP_ATOMIC_READ, reads) \
    VARIANT(form##volatile_write##size, STEP_ATOMIC_WRITE, writes)

#define ALIGNED(size)               \
    ACCESS(read##size, STEP_READ)   \
    ACCESS(write##size, STEP_WRITE) \
    VARIANTS(, size, RUNTIME(read##size), RUNTIME(write##size))

#define ACCESSES(size)                                       \
    ALIGNED(size)                                            \
    extern void __tsan_unaligned_read##size(void *address);  \
    extern void __tsan_unaligned_write##size(void *address); \
    VARIANTS(unaligned_, size, __tsan_unaligned_read##size, __tsan_unaligned_write##size)

ALIGNED(1)
ACCESSES(2)
ACCESSES(4)
ACCESSES(8)
ACCESSES(16)

/* Newer compilers call these, which older runtimes lack. Every runtime watches the plain names. */
STAND_IN(void *, __tsan_memcpy, void *to, const void *from, size_t size) {
    return __builtin_memcpy(to, from, size);
}

STAND_IN(void *, __tsan_memmove, void *to, const void *from, size_t size) {
    return __builtin_memmove(to, from, size);
}

STAND_IN(void *, __tsan_memset, void *to, int byte, size_t size) {
    return __builtin_memset(to, byte, size);
}

/* The runtime refuses a store that acquires. */
static int store_order(int order) { return order == __ATOMIC_ACQUIRE ? __ATOMIC_RELAXED : order; }

/* NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type */
#define ATOMIC(kind, result, name, arguments, ...)      \
    extern result real__tsan_atomic##name(__VA_ARGS__); \
    HOOK(result, __tsan_atomic##name, __VA_ARGS__) {    \
        before_access(kind, at, CALLER);                \
        order = order_for_detector(kind, order);        \
        return RUNTIME(atomic##name) arguments;         \
    }

#define UPDATE(bits, type, name, builtin)                                                 \
    ATOMIC(STEP_ATOMIC_WRITE, type, bits##_##name, (at, value, order), volatile type *at, \
           type value, int order)

#define COMPARE_EXCHANGE(bits, type, result, form, seen_type)                                \
    ATOMIC(STEP_ATOMIC_WRITE, result, bits##_compare_exchange_##form,                        \
           (at, seen, value, order, order_for_detector(STEP_ATOMIC_READ, order_if_unequal)), \
           volatile type *at, seen_type seen, type value, int order, int order_if_unequal)

#define ATOMICS(bits, type)                                                                      \
    ATOMIC(STEP_ATOMIC_READ, type, bits##_load, (at, order), const volatile type *at, int order) \
    ATOMIC(STEP_ATOMIC_WRITE, void, bits##_store, (at, value, store_order(order)),               \
           volatile type *at, type value, int order)                                             \
    COMPARE_EXCHANGE(bits, type, int, strong, type *)                                            \
    COMPARE_EXCHANGE(bits, type, int, weak, type *)                                              \
    COMPARE_EXCHANGE(bits, type, type, val, type)                                                \
    EACH_UPDATE(UPDATE, bits, type)
/* NOLINTEND(bugprone-macro-parentheses) */

EACH_ATOMIC_SIZE(ATOMICS)

extern void real__tsan_atomic_thread_fence(int order);
HOOK(void, __tsan_atomic_thread_fence, int order) {
    note_fence(order);
    RUNTIME(atomic_thread_fence)(order);
}

void detector_release(const void *token) { __tsan_release((void *)token); }

void detector_acquire(const void *token) { __tsan_acquire((void *)token); }

void detector_touch(volatile int *word, bool writes) {
    (writes ? RUNTIME(write4) : RUNTIME(read4))((void *)word);
}

void detector_enter(const void *site) {
    __tsan_func_entry((void *)site);
    __tsan_func_entry((void *)((uintptr_t)detector_enter + 1));
}

void detector_leave(void) {
    __tsan_func_exit();
    __tsan_func_exit();
}
