/* Stands in for the runtime behind -fsanitize=thread: each call is a step, and nothing more. */
#include "harness/sched/entry/hooks/hooks.h"
#include "harness/sched/entry/hooks/plain_annotations.h"

HOOK(void, __tsan_init, void) {}

/* Helgrind cannot leave out one access, so it leaves out the bytes that an ignored one touches. */
static inline void note_access(step_kind kind, const void *at, size_t size, const void *site) {
    if (__builtin_expect(ignoring_depth > 0, false)) {
        hide_from_helgrind(at, size);
    }
    before_access(kind, at, site);
}

#define ACCESS(name, kind, size) \
    HOOK(void, __tsan_##name, void *address) { note_access(kind, address, size, CALLER); }

#define ACCESSES(form, size)                                  \
    ACCESS(form##read##size, STEP_READ, size)                 \
    ACCESS(form##write##size, STEP_WRITE, size)               \
    ACCESS(form##read_write##size, STEP_WRITE, size)          \
    ACCESS(form##volatile_read##size, STEP_ATOMIC_READ, size) \
    ACCESS(form##volatile_write##size, STEP_ATOMIC_WRITE, size)

#define ACCESSES_OF_SIZE(size)               \
    ACCESSES(, size)                         \
    ACCESSES(unaligned_, size)               \
    ACCESS(read##size##_pc, STEP_READ, size) \
    ACCESS(write##size##_pc, STEP_WRITE, size)

#define RANGE(name, kind)                                   \
    HOOK(void, __tsan_##name, void *address, size_t size) { \
        note_access(kind, address, size, CALLER);           \
    }

ACCESSES_OF_SIZE(1)
ACCESSES_OF_SIZE(2)
ACCESSES_OF_SIZE(4)
ACCESSES_OF_SIZE(8)
ACCESSES_OF_SIZE(16)
ACCESS(vptr_read, STEP_READ, sizeof(void *))
ACCESS(vptr_update, STEP_WRITE, sizeof(void *))
ACCESS(external_read, STEP_READ, 1)
ACCESS(external_write, STEP_WRITE, 1)
RANGE(read_range, STEP_READ)
RANGE(write_range, STEP_WRITE)
RANGE(read_range_pc, STEP_READ)
RANGE(write_range_pc, STEP_WRITE)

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

HOOK(void, __tsan_atomic_thread_fence, int order) { note_fence(order); }

HOOK(void, __tsan_atomic_signal_fence, void) {}

HOOK(void, __tsan_func_entry, const void *return_address) {
    if (frames_are_watched) {
        frames_note_entry(CALLERS_STACK, return_address);
    }
}

HOOK(void, __tsan_func_exit, void) {
    if (frames_are_watched) {
        frames_note_exit(CALLERS_STACK);
    }
}

/* Newer compilers send these here too. */
HOOK(void *, __tsan_memcpy, void *to, const void *from, size_t size) {
    note_access(STEP_WRITE, to, size, CALLER);
    return __builtin_memcpy(to, from, size);
}

HOOK(void *, __tsan_memmove, void *to, const void *from, size_t size) {
    note_access(STEP_WRITE, to, size, CALLER);
    return __builtin_memmove(to, from, size);
}

HOOK(void *, __tsan_memset, void *to, int byte, size_t size) {
    note_access(STEP_WRITE, to, size, CALLER);
    return __builtin_memset(to, byte, size);
}

void detector_release(const void *token) { ANNOTATE_HAPPENS_BEFORE(token); }

void detector_acquire(const void *token) { ANNOTATE_HAPPENS_AFTER(token); }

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
