/* Stands in for the runtime behind -fsanitize=thread: each call is a step, and nothing more. */
#include "harness/sched/entry/hooks/hooks.h"

HOOK(void, __tsan_init, void) {}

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

/* Whatever order a target asks for, it gets the strongest. */
#define ORDER __ATOMIC_SEQ_CST

/* Helgrind knows no atomics, so it is told what each one orders, and to leave the word alone. */
static void before_atomic(step_kind kind, const volatile void *at, size_t size, int order,
                          const void *site) {
    before_access(kind, at, site);
    if (!sched_is_controlled()) {
        hide_from_helgrind(at, size);
        if (kind == STEP_ATOMIC_WRITE && order_for_detector(kind, order) >= __ATOMIC_RELEASE) {
            detector_release((const void *)at);
        }
    }
}

static void after_atomic_read(const volatile void *at, int order) {
    const int effective = order_for_detector(STEP_ATOMIC_READ, order);
    if (!sched_is_controlled() && effective != __ATOMIC_RELAXED && effective != __ATOMIC_RELEASE) {
        detector_acquire((const void *)at);
    }
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type */
#define UPDATE(bits, type, name, builtin)                                                \
    HOOK(type, __tsan_atomic##bits##_##name, volatile type *at, type value, int order) { \
        before_atomic(STEP_ATOMIC_WRITE, at, sizeof *at, order, CALLER);                 \
        const type before = builtin(at, value, ORDER);                                   \
        after_atomic_read(at, order);                                                    \
        return before;                                                                   \
    }

#define COMPARE_EXCHANGE(bits, type, strength)                                                  \
    HOOK(int, __tsan_atomic##bits##_compare_exchange_##strength, volatile type *at, type *seen, \
         type value, int order, int order_if_unequal) {                                         \
        before_atomic(STEP_ATOMIC_WRITE, at, sizeof *at, order, CALLER);                        \
        const bool swapped = __atomic_compare_exchange_n(at, seen, value, false, ORDER, ORDER); \
        after_atomic_read(at, swapped ? order : order_if_unequal);                              \
        return swapped;                                                                         \
    }

#define ATOMICS(bits, type)                                                                  \
    HOOK(type, __tsan_atomic##bits##_load, const volatile type *at, int order) {             \
        before_atomic(STEP_ATOMIC_READ, at, sizeof *at, order, CALLER);                      \
        const type value = __atomic_load_n(at, ORDER);                                       \
        after_atomic_read(at, order);                                                        \
        return value;                                                                        \
    }                                                                                        \
    HOOK(void, __tsan_atomic##bits##_store, volatile type *at, type value, int order) {      \
        before_atomic(STEP_ATOMIC_WRITE, at, sizeof *at, order, CALLER);                     \
        __atomic_store_n(at, value, ORDER);                                                  \
    }                                                                                        \
    HOOK(type, __tsan_atomic##bits##_compare_exchange_val, volatile type *at, type expected, \
         type value, int order, int order_if_unequal) {                                      \
        before_atomic(STEP_ATOMIC_WRITE, at, sizeof *at, order, CALLER);                     \
        const bool swapped =                                                                 \
            __atomic_compare_exchange_n(at, &expected, value, false, ORDER, ORDER);          \
        after_atomic_read(at, swapped ? order : order_if_unequal);                           \
        return expected;                                                                     \
    }                                                                                        \
    COMPARE_EXCHANGE(bits, type, strong)                                                     \
    COMPARE_EXCHANGE(bits, type, weak)                                                       \
    EACH_UPDATE(UPDATE, bits, type)
/* NOLINTEND(bugprone-macro-parentheses) */

EACH_ATOMIC_SIZE(ATOMICS)
#ifdef __SIZEOF_INT128__
ATOMICS(128, __uint128_t)
#endif

HOOK(void, __tsan_atomic_thread_fence, int order) { note_fence(order); }

/* Mostly what libraries tell a sanitizer that they take for real. */
#define IGNORED(name) \
    HOOK(void, name, void) {}

IGNORED(__tsan_atomic_signal_fence)
IGNORED(__tsan_func_entry)
IGNORED(__tsan_func_exit)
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

void detector_release(const void *token) { ANNOTATE_HAPPENS_BEFORE(token); }

void detector_acquire(const void *token) { ANNOTATE_HAPPENS_AFTER(token); }

/* A target's own annotations are passed on to helgrind. */
HOOK(void, __tsan_release, void *token) { detector_release(token); }

HOOK(void, __tsan_acquire, void *token) { detector_acquire(token); }

void detector_touch(volatile int *word, bool writes) {
    if (writes) {
        *word = 1;
    } else {
        /* Valgrind drops a load whose value is not used. */
        volatile int copy = *word;
        (void)copy;
    }
}

void detector_enter(const void *site) { (void)site; }

void detector_leave(void) {}
