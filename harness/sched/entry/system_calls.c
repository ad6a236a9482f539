#include "harness/sched/entry/system_calls.h"

#include "harness/sched/entry/entry.h"
#include "harness/sched/entry/numbered/numbered.h"
#include "harness/sched/model/locks/futex.h"
#include "harness/sched/model/processes/overtime.h"
#include "harness/sched/model/processes/process.h"
#include "harness/sched/model/signals/delivery.h"
#include "harness/sched/model/time/clocks.h"
#include "harness/sched/turns/members.h"

#include <linux/futex.h>
#include <sched.h>
#include <stdarg.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    /* One-time work in libc must not shift the steps of a run, but a loop must still give way. */
    MOST_QUIET_CALLS = 32
};

static const numbered_call *entry_for(long number) {
    static const numbered_area *const areas[] = {&descriptor_calls, &signal_calls, &time_calls,
                                                 &process_calls};
    for (size_t i = 0; i < COUNT_OF(areas); i++) {
        if (number >= 0 && (size_t)number < areas[i]->count &&
            areas[i]->calls[number].perform != NULL) {
            return &areas[i]->calls[number];
        }
    }
    return NULL;
}

long pass_to_kernel(thread *self, long number, const long *with, const void *site) {
    take_step(self, STEP_SYSTEM_CALL, (const void *)number, site);
    const long result = raw_syscall(number, with);
    kernel_changed();
    return with_errno(result);
}

/* The allocator and the loader hold locks that the scheduler itself needs. */
static bool must_stay_quiet(long number, const void *site) {
    return number == SYS_mmap || number == SYS_munmap || number == SYS_mremap ||
           number == SYS_brk || number == SYS_mprotect || number == SYS_madvise ||
           number == SYS_rt_sigprocmask || is_loader_code(site);
}

/* Processes race through these, even where libc makes them or the model does not know them. */
static bool is_seen_by_other_processes(long number) {
    static const long numbers[] = {
        SYS_read,      SYS_write,     SYS_readv,      SYS_writev,  SYS_unlinkat,
        SYS_mkdirat,   SYS_linkat,    SYS_symlinkat,  SYS_mknodat, SYS_truncate,
        SYS_ftruncate, SYS_faccessat, SYS_setpgid,    SYS_setsid,  SYS_getppid,
        SYS_bind,      SYS_listen,    SYS_newfstatat, SYS_statx,   SYS_fchmodat,
#ifdef SYS_unlink
        SYS_unlink,    SYS_mkdir,     SYS_rmdir,      SYS_link,    SYS_symlink,
        SYS_access,    SYS_stat,      SYS_lstat,      SYS_chmod,
#endif
    };
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        found |= numbers[i] == number;
    }
    return found;
}

static bool is_quiet(const thread *self, const numbered_call *known, long number, bool from_libc,
                     const void *site) {
    static _Thread_local uint32_t counted_since;
    static _Thread_local unsigned quiet_calls;
    if (must_stay_quiet(number, site) || self->route.is_quiet) {
        return true;
    }
    if (tree_is_wide() && is_seen_by_other_processes(number)) {
        return false;
    }
    if (known != NULL && known->is_step != STEP_IN_LOOPS &&
        (known->is_step == STEP_ALWAYS || !from_libc)) {
        return false;
    }
    quiet_calls = counted_since == self->decisions ? quiet_calls + 1 : 0;
    counted_since = self->decisions + (quiet_calls >= MOST_QUIET_CALLS);
    return quiet_calls < MOST_QUIET_CALLS;
}

/* The kernel answers that with EFAULT, where the model would crash. */
static bool has_bad_address(const numbered_call *known, const long *with) {
    bool is_bad = false;
    for (unsigned followed = known->follows; followed != 0; followed &= followed - 1) {
        const uintptr_t address = (uintptr_t)with[__builtin_ctz(followed)];
        const uintptr_t page = address & ~((uintptr_t)getpagesize() - 1);
        is_bad |= address != 0 && KERNEL(msync, page, 1, MS_ASYNC) != 0;
    }
    return is_bad;
}

typedef struct earlier_route {
    thread *self;
    call_route route;
} earlier_route;

static void restore_route(const earlier_route *earlier) { earlier->self->route = earlier->route; }

long system_call(thread *self, long number, const long *with, call_route route, const void *site) {
    const int saved = errno;
    if (is_in_overtime) {
        check_call_in_overtime(number);
    }
    const step interrupted = self->next;
    const numbered_call *known = entry_for(number);
    known = known != NULL && !route.from_libc && has_bad_address(known, with) ? NULL : known;
    route.is_quiet = is_quiet(self, known, number, route.from_libc, site);
    __attribute__((cleanup(restore_route), unused))
    const earlier_route earlier = {self, self->route};
    self->route = route;
    long result = (known != NULL ? known->perform : pass_to_kernel)(self, number, with, site);
    result = result == -1 ? -errno : result;
    if (this_thread == self) {
        deliver_signals(self);
    }
    self->next = route.is_quiet ? interrupted : self->next;
    errno = saved;
    return result;
}

static bool makes_a_process(long number) {
#ifdef SYS_fork
    if (number == SYS_fork || number == SYS_vfork) {
        return true;
    }
#endif
    return number == SYS_clone || number == SYS_clone3;
}

INTERPOSE long syscall(long number, ...) {
    long with[6];
    va_list arguments;
    va_start(arguments, number);
    for (size_t i = 0; i < COUNT_OF(with); i++) {
        with[i] = va_arg(arguments, long);
    }
    va_end(arguments);

    thread *const self = managed_thread();
    if (self != NULL && sched.options.controlled && !makes_a_process(number)) {
        const call_route route = {.by_number = true, .ignores_cancel = true};
        return with_errno(system_call(self, number, with, route, CALLER));
    }
    if (self != NULL && number == SYS_futex) {
        return futex_call(self, with, CALLER);
    }
    if (number == SYS_clock_gettime && self == NULL) {
        return read_clock((clockid_t)with[0], (struct timespec *)with[1], CALLER);
    }
    struct timespec room;
    if (number == SYS_futex && (with[1] & FUTEX_CMD_MASK) == FUTEX_WAIT_BITSET) {
        const clockid_t clock =
            (with[1] & FUTEX_CLOCK_REALTIME) != 0 ? CLOCK_REALTIME : CLOCK_MONOTONIC;
        with[3] = (long)on_real_clock(clock, (const struct timespec *)with[3], &room);
    }
    return RAW(syscall)(number, with[0], with[1], with[2], with[3], with[4], with[5]);
}
