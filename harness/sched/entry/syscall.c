/* libc's syscall(), for the calls that the scheduler models under other names. */
#include "harness/sched/entry/interpose.h"

#include <stdarg.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/syscall.h>
#include <unistd.h>

static long send_to_thread(thread *self, pid_t tid, int number, const void *site) {
    thread *const receiver = thread_with_tid(tid);
    const int error =
        receiver == NULL || receiver->ended ? ESRCH : signal_thread(self, receiver, number, site);
    return error == 0 ? 0 : fail_with(error);
}

static long sleep_call(long clock, long flags, long time, long left, const void *site) {
    const int error = sleep_on((clockid_t)clock, (int)flags, (const struct timespec *)time,
                               (struct timespec *)left, "nanosleep", site);
    return error == 0 ? 0 : fail_with(error);
}

static bool call_model(thread *self, long number, const long *with, const void *site,
                       long *result) {
    switch (number) {
    case SYS_sched_yield:
        thread_yield(site);
        *result = 0;
        return true;
    case SYS_clock_gettime:
        *result = read_clock((clockid_t)with[0], (struct timespec *)with[1], site);
        return true;
    case SYS_nanosleep:
        *result = sleep_call(CLOCK_MONOTONIC, 0, with[0], with[1], site);
        return true;
    case SYS_clock_nanosleep:
        *result = sleep_call(with[0], with[1], with[2], with[3], site);
        return true;
    case SYS_getrandom:
        *result = fill_with_entropy((void *)with[0], (size_t)with[1]);
        return true;
    case SYS_tgkill:
        if ((pid_t)with[0] != getpid()) {
            return false;
        }
        *result = send_to_thread(self, (pid_t)with[1], (int)with[2], site);
        return true;
    case SYS_read:
        *result = read((int)with[0], (void *)with[1], (size_t)with[2]);
        return true;
    case SYS_write:
        *result = write((int)with[0], (const void *)with[1], (size_t)with[2]);
        return true;
    case SYS_close:
        *result = close((int)with[0]);
        return true;
    case SYS_eventfd2:
        *result = eventfd((unsigned)with[0], (int)with[1]);
        return true;
    case SYS_epoll_pwait:
        *result = epoll_pwait((int)with[0], (struct epoll_event *)with[1], (int)with[2],
                              (int)with[3], (const sigset_t *)with[4]);
        return true;
    default:
        return false;
    }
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
    if (self != NULL && number == SYS_futex) {
        return futex_call(self, with, CALLER);
    }
    long result = 0;
    if (self != NULL && sched.options.controlled &&
        call_model(self, number, with, CALLER, &result)) {
        return result;
    }
    return RAW(syscall)(number, with[0], with[1], with[2], with[3], with[4], with[5]);
}
