#include "harness/sched/real.h"

#include "harness/sched/scheduler.h"

#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <linux/futex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

extern void *__interceptor_malloc(size_t size) __attribute__((weak));

bool sanitizer_is_present(void) { return __interceptor_malloc != NULL; }

/* The sanitizer calls interposers while it starts, so this may use nothing that it intercepts. */
static void *sanitizer_lookup(const char *name) {
    char symbol[64] = "__interceptor_";
    volatile char *end = symbol + sizeof "__interceptor_" - 1;
    for (; *name != '\0'; name++) {
        *end++ = *name;
    }
    return dlsym(RTLD_DEFAULT, symbol);
}

static bool starts_with(const char *text, const char *start) {
    for (; *start != '\0' && *text == *start; start++) {
        text++;
    }
    return *start == '\0';
}

static void *next_symbol(const char *name, const char *version) {
    if (symbol_behind_sanitizer != NULL && !starts_with(name, "__tsan_")) {
        return symbol_behind_sanitizer(name, version);
    }
    return version != NULL ? dlvsym(RTLD_NEXT, name, version) : dlsym(RTLD_NEXT, name);
}

/* A look-up that fails allocates, which a program's own allocator may not be ready for. */
static void *find(real_function *function) {
    const int saved = errno;
    void *found = function->through_sanitizer && sanitizer_is_present()
                      ? sanitizer_lookup(function->name)
                      : NULL;
    /* Before glibc 2.36 a plain look-up gives the condition variables of 2002. */
    if (found == NULL && starts_with(function->name, "pthread_cond_")) {
        found = next_symbol(function->name, "GLIBC_2.3.2");
    }
    if (found == NULL) {
        found = next_symbol(function->name, NULL);
    }
    function->address = found;
    errno = saved;
    return found;
}

/* A C program may load C++ code later, in a scope of its own. */
static void *find_in_any_library(real_function *function) {
    Dl_info own = {0};
    dladdr((void *)real_lookup, &own);
    for (const struct link_map *each = _r_debug.r_map; each != NULL; each = each->l_next) {
        void *const library =
            each->l_name[0] != '\0' ? dlopen(each->l_name, RTLD_LAZY | RTLD_NOLOAD) : NULL;
        void *const found = library != NULL ? dlsym(library, function->name) : NULL;
        Dl_info place = {0};
        if (found != NULL && dladdr(found, &place) != 0 && place.dli_fbase != own.dli_fbase) {
            function->address = found;
            return found; /* and the library stays loaded */
        }
        if (library != NULL) {
            dlclose(library);
        }
    }
    return NULL;
}

void *real_lookup(real_function *function) {
    if (find(function) == NULL && find_in_any_library(function) == NULL) {
        fprintf(stderr, "lastcall: no loaded library has %s\n", function->name);
        abort();
    }
    return function->address;
}

void real_lookup_all(void) {
    extern real_function *__start_lc_real[] __attribute__((visibility("hidden")));
    extern real_function *__stop_lc_real[] __attribute__((visibility("hidden")));
    for (real_function **each = __start_lc_real; each != __stop_lc_real; each++) {
        find(*each);
    }
    dlerror();
}

struct timespec timespec_of(int64_t nanoseconds) {
    return (struct timespec){.tv_sec = nanoseconds / SECOND, .tv_nsec = nanoseconds % SECOND};
}

#ifdef __x86_64__
long raw_syscall(long number, const long arguments[static 6]) {
    register long fourth __asm__("r10") = arguments[3];
    register long fifth __asm__("r8") = arguments[4];
    register long sixth __asm__("r9") = arguments[5];
    __asm__ volatile("syscall"
                     : "+a"(number)
                     : "D"(arguments[0]), "S"(arguments[1]), "d"(arguments[2]), "r"(fourth),
                       "r"(fifth), "r"(sixth)
                     : "rcx", "r11", "memory");
    return number;
}
#else
long raw_syscall(long number, const long arguments[static 6]) {
    const int saved = errno;
    const long result = RAW(syscall)(number, arguments[0], arguments[1], arguments[2], arguments[3],
                                     arguments[4], arguments[5]);
    const int error = errno;
    errno = saved;
    return result == -1 ? -error : result;
}
#endif

void raw_futex_wait(atomic_int *word, int unless_changed_from, int64_t timeout_ns) {
    const struct timespec timeout = timespec_of(timeout_ns);
    KERNEL(futex, word, FUTEX_WAIT_PRIVATE, unless_changed_from, timeout_ns < 0 ? NULL : &timeout);
}

void raw_futex_wake(atomic_int *word, int count) { KERNEL(futex, word, FUTEX_WAKE_PRIVATE, count); }

void raw_sleep(int64_t duration_ns) {
    struct timespec left = timespec_of(duration_ns);
    while (KERNEL(nanosleep, &left, &left) == -EINTR) {
    }
}

int64_t raw_clock(int clock) {
    struct timespec now = {0};
    /* libc would make a system call of its own for the others, and that could be trapped. */
    if (clock == CLOCK_MONOTONIC || clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE) {
        RAW(clock_gettime)(clock, &now);
    } else {
        KERNEL(clock_gettime, clock, &now);
    }
    return now.tv_sec * SECOND + now.tv_nsec;
}

void raw_lock(atomic_flag *lock) {
    while (atomic_flag_test_and_set_explicit(lock, memory_order_acquire)) {
        KERNEL(sched_yield);
    }
}

void raw_unlock(atomic_flag *lock) { atomic_flag_clear_explicit(lock, memory_order_release); }
