/* Stands in for the runtime behind -fsanitize=thread: each call is a step, and nothing more. */
#include "harness/sched/interpose/memory_hooks.h"

HOOK(void, __tsan_init, void) { note_hooked_target(); }

#define ACCESS(name, kind) \
    HOOK(void, __tsan_##name, void *address) { before_access(kind, address, CALLER); }

#define ACCESSES(size)                            \
    ACCESS(read##size, STEP_READ)                 \
    ACCESS(write##size, STEP_WRITE)               \
    ACCESS(unaligned_read##size, STEP_READ)       \
    ACCESS(unaligned_write##size, STEP_WRITE)     \
    ACCESS(volatile_read##size, STEP_ATOMIC_READ) \
    ACCESS(volatile_write##size, STEP_ATOMIC_WRITE)

ACCESSES(1)
ACCESSES(2)
ACCESSES(4)
ACCESSES(8)
ACCESSES(16)
ACCESS(vptr_read, STEP_READ)
ACCESS(vptr_update, STEP_WRITE)
ACCESS(read_range, STEP_READ)
ACCESS(write_range, STEP_WRITE)

/* One thread runs at a time, so every order is sequential consistency. */
#define ORDER __ATOMIC_SEQ_CST

/* NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type */
#define UPDATE(bits, type, name, builtin)                                     \
    HOOK(type, __tsan_atomic##bits##_##name, volatile type *at, type value) { \
        before_access(STEP_ATOMIC_WRITE, at, CALLER);                         \
        return builtin(at, value, ORDER);                                     \
    }

#define COMPARE_EXCHANGE(bits, type, strength)                                                  \
    HOOK(int, __tsan_atomic##bits##_compare_exchange_##strength, volatile type *at, type *seen, \
         type value) {                                                                          \
        before_access(STEP_ATOMIC_WRITE, at, CALLER);                                           \
        return __atomic_compare_exchange_n(at, seen, value, false, ORDER, ORDER);               \
    }

#define ATOMICS(bits, type)                                                              \
    HOOK(type, __tsan_atomic##bits##_load, const volatile type *at) {                    \
        before_access(STEP_ATOMIC_READ, at, CALLER);                                     \
        return __atomic_load_n(at, ORDER);                                               \
    }                                                                                    \
    HOOK(void, __tsan_atomic##bits##_store, volatile type *at, type value) {             \
        before_access(STEP_ATOMIC_WRITE, at, CALLER);                                    \
        __atomic_store_n(at, value, ORDER);                                              \
    }                                                                                    \
    HOOK(type, __tsan_atomic##bits##_compare_exchange_val, volatile type *at, type seen, \
         type value) {                                                                   \
        before_access(STEP_ATOMIC_WRITE, at, CALLER);                                    \
        __atomic_compare_exchange_n(at, &seen, value, false, ORDER, ORDER);              \
        return seen;                                                                     \
    }                                                                                    \
    COMPARE_EXCHANGE(bits, type, strong)                                                 \
    COMPARE_EXCHANGE(bits, type, weak)                                                   \
    UPDATE(bits, type, exchange, __atomic_exchange_n)                                    \
    UPDATE(bits, type, fetch_add, __atomic_fetch_add)                                    \
    UPDATE(bits, type, fetch_sub, __atomic_fetch_sub)                                    \
    UPDATE(bits, type, fetch_and, __atomic_fetch_and)                                    \
    UPDATE(bits, type, fetch_or, __atomic_fetch_or)                                      \
    UPDATE(bits, type, fetch_xor, __atomic_fetch_xor)                                    \
    UPDATE(bits, type, fetch_nand, __atomic_fetch_nand)
/* NOLINTEND(bugprone-macro-parentheses) */

ATOMICS(8, uint8_t)
ATOMICS(16, uint16_t)
ATOMICS(32, uint32_t)
ATOMICS(64, uint64_t)
#ifdef __SIZEOF_INT128__
ATOMICS(128, __uint128_t)
#endif

/* Fences add nothing here, and the rest is what libraries tell a sanitizer that they take for real.
 */
#define IGNORED(name) \
    HOOK(void, name, void) {}

IGNORED(__tsan_atomic_thread_fence)
IGNORED(__tsan_atomic_signal_fence)
IGNORED(__tsan_func_entry)
IGNORED(__tsan_func_exit)
IGNORED(__tsan_acquire)
IGNORED(__tsan_release)
IGNORED(__tsan_ignore_thread_begin)
IGNORED(__tsan_ignore_thread_end)
IGNORED(__tsan_mutex_create)
IGNORED(__tsan_mutex_destroy)
IGNORED(__tsan_mutex_pre_lock)
IGNORED(__tsan_mutex_post_lock)
IGNORED(__tsan_mutex_pre_unlock)
IGNORED(__tsan_mutex_post_unlock)
IGNORED(__tsan_mutex_pre_signal)
IGNORED(__tsan_mutex_post_signal)
IGNORED(__tsan_mutex_pre_divert)
IGNORED(__tsan_mutex_post_divert)
IGNORED(AnnotateHappensBefore)
IGNORED(AnnotateHappensAfter)
IGNORED(AnnotateBenignRaceSized)
IGNORED(AnnotateIgnoreReadsBegin)
IGNORED(AnnotateIgnoreReadsEnd)
IGNORED(AnnotateIgnoreWritesBegin)
IGNORED(AnnotateIgnoreWritesEnd)

/* Newer compilers send these here too. */
HOOK(void *, __tsan_memcpy, void *to, const void *from, size_t size) {
    before_access(STEP_WRITE, to, CALLER);
    return __builtin_memcpy(to, from, size);
}

HOOK(void *, __tsan_memmove, void *to, const void *from, size_t size) {
    before_access(STEP_WRITE, to, CALLER);
    return __builtin_memmove(to, from, size);
}

HOOK(void *, __tsan_memset, void *to, int byte, size_t size) {
    before_access(STEP_WRITE, to, CALLER);
    return __builtin_memset(to, byte, size);
}
