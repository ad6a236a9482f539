/* The functions that the interposers stand in front of. */
#ifndef HARNESS_SCHED_REAL_H
#define HARNESS_SCHED_REAL_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <time.h>

#define INTERPOSE __attribute__((visibility("default"), noinline))

typedef struct real_function {
    void *_Atomic address;
    const char *name;
    bool through_sanitizer;
} real_function;

void *real_lookup(real_function *function);
/* A look-up takes the loader's lock, which a thread without the turn might hold. */
void real_lookup_all(void);

#define LOOKED_UP(name, through_sanitizer)                                                     \
    __extension__({                                                                            \
        static real_function function_ = {NULL, #name, through_sanitizer};                     \
        static real_function *listed_ __attribute__((used, section("lc_real"))) = &function_;  \
        void *const address_ = atomic_load_explicit(&function_.address, memory_order_relaxed); \
        (__typeof__(&(name)))(address_ != NULL ? address_ : real_lookup(&function_));          \
    })

/* For calls made on the target's behalf: ThreadSanitizer, if present, sees them. */
#define REAL(name) LOOKED_UP(name, true)
/* For the scheduler's own calls, which must add no ordering that could hide a race. */
#define RAW(name) LOOKED_UP(name, false)

bool sanitizer_is_present(void);
/* There only if the sanitizer is a library of its own. `version` may be NULL. */
void *symbol_behind_sanitizer(const char *name, const char *version) __attribute__((weak));

struct timespec timespec_of(int64_t nanoseconds);

/*
 * A system call from the harness's own code, which is never trapped and is no cancellation point.
 * It returns a failure as minus the error, and leaves errno alone.
 */
long raw_syscall(long number, const long arguments[static 6]);
#define KERNEL(...) KERNEL_WITH(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0)
#define KERNEL_WITH(name, a, b, c, d, e, f, ...) \
    raw_syscall(SYS_##name,                      \
                (const long[]){(long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f)})

/* These keep errno. A negative timeout is none. */
void raw_futex_wait(atomic_int *word, int unless_changed_from, int64_t timeout_ns);
void raw_futex_wake(atomic_int *word, int count);
void raw_sleep(int64_t duration_ns);
int64_t raw_clock(int clock);

/* For short sections on the OS scheduler. The race detectors do not take it for a lock. */
void raw_lock(atomic_flag *lock);
void raw_unlock(atomic_flag *lock);

#endif
