/* Where calls are trapped, libc's other ways to these system calls need no entry of their own. */
#include "harness/sched/entry/entry.h"
#include "harness/sched/model/signals/actions.h"
#include "harness/sched/model/signals/delivery.h"
#include "harness/sched/model/signals/sending.h"
#include "harness/sched/model/signals/waiting.h"
#include "harness/sched/watch/crash.h"

#include <unistd.h>

static const union sigval NO_VALUE;

/* TSan keeps a table of actions, and hands its own handler to the kernel. */
static bool takes_actions_by_name(void) {
    return sched.record != NULL && !sched.traps_calls && !sanitizer_is_present();
}

INTERPOSE int sigaction(int number, const struct sigaction *wanted, struct sigaction *before) {
    if (!takes_actions_by_name() || is_libcs_signal(number)) {
        return REAL(sigaction)(number, wanted, before);
    }
    const kernel_action asked = wanted != NULL ? action_from_libc(wanted) : (kernel_action){0};
    kernel_action earlier;
    const int error = change_action(number, wanted != NULL ? &asked : NULL, &earlier);
    if (error == 0 && before != NULL) {
        *before = action_for_libc(&earlier);
    }
    return status_from(error);
}

static sighandler_t set_handler(int number, sighandler_t handler, unsigned flags) {
    const struct sigaction wanted = {.sa_handler = handler, .sa_flags = (int)flags};
    struct sigaction before;
    return sigaction(number, &wanted, &before) == 0 ? before.sa_handler : SIG_ERR;
}

/* libc's remembers siginterrupt, so it is kept wherever the model can do without this one. */
static bool needs_model(int number, sighandler_t handler) {
    return takes_actions_by_name() && handler != SIG_ERR &&
           (sched.options.controlled || is_crash_signal(number));
}

INTERPOSE sighandler_t signal(int number, sighandler_t handler) {
    return needs_model(number, handler) ? set_handler(number, handler, SA_RESTART)
                                        : REAL(signal)(number, handler);
}

/* What `signal` stands for in strict ISO C. */
INTERPOSE sighandler_t __sysv_signal(int number, sighandler_t handler) {
    return needs_model(number, handler) ? set_handler(number, handler, SA_RESETHAND | SA_NODEFER)
                                        : RAW(__sysv_signal)(number, handler);
}

static signal_set without_libcs(const sigset_t *set) {
    return signals_in(set) & ~(bit_of(__SIGRTMIN) | bit_of(__SIGRTMIN + 1));
}

INTERPOSE int pthread_sigmask(int how, const sigset_t *set, sigset_t *before) {
    thread *const self = controlled_thread();
    if (self == NULL) {
        return REAL(pthread_sigmask)(how, set, before);
    }
    return change_mask(self, how, set != NULL ? &(signal_set){without_libcs(set)} : NULL,
                       (signal_set *)before);
}

INTERPOSE int sigprocmask(int how, const sigset_t *set, sigset_t *before) {
    return status_from(pthread_sigmask(how, set, before));
}

/* Returns an error number, or -1 if the model does not know the thread. */
static int send_to_handle(pthread_t handle, int number, int code, union sigval value,
                          const void *site) {
    thread *const self = controlled_thread();
    thread *const receiver = self != NULL ? thread_with_handle(handle) : NULL;
    if (receiver == NULL || is_libcs_signal(number)) {
        return -1;
    }
    const siginfo_t details = signal_details(number, code, value);
    return signal_thread(self, receiver, &details, site);
}

INTERPOSE int pthread_kill(pthread_t handle, int number) {
    const int error = send_to_handle(handle, number, SI_TKILL, NO_VALUE, CALLER);
    return error >= 0 ? error : REAL(pthread_kill)(handle, number);
}

INTERPOSE int pthread_sigqueue(pthread_t handle, int number, const union sigval value) {
    const int error = send_to_handle(handle, number, SI_QUEUE, value, CALLER);
    return error >= 0 ? error : RAW(pthread_sigqueue)(handle, number, value);
}

INTERPOSE int raise(int number) {
    const int error = send_to_handle(pthread_self(), number, SI_TKILL, NO_VALUE, CALLER);
    return error >= 0 ? status_from(error) : REAL(raise)(number);
}

INTERPOSE int tgkill(pid_t process, pid_t tid, int number) {
    thread *const self = controlled_thread();
    if (self == NULL || process <= 0) {
        return RAW(tgkill)(process, tid, number);
    }
    const siginfo_t details = signal_details(number, SI_TKILL, NO_VALUE);
    return status_from(signal_task(self, process, tid, &details, CALLER));
}

INTERPOSE int kill(pid_t process, int number) {
    thread *const self = controlled_thread();
    if (self == NULL) {
        return REAL(kill)(process, number);
    }
    const siginfo_t details = signal_details(number, SI_USER, NO_VALUE);
    return status_from(signal_process(self, process, &details, CALLER));
}

INTERPOSE int sigqueue(pid_t process, int number, const union sigval value) {
    thread *const self = controlled_thread();
    if (self == NULL) {
        return RAW(sigqueue)(process, number, value);
    }
    const siginfo_t details = signal_details(number, SI_QUEUE, value);
    return status_from(signal_process(self, process, &details, CALLER));
}

INTERPOSE int pause(void) {
    thread *const self = controlled_thread();
    return self != NULL ? await_handler(self, NULL, CALLER) : REAL(pause)();
}

INTERPOSE int sigsuspend(const sigset_t *mask) {
    thread *const self = controlled_thread();
    return self != NULL ? await_handler(self, &(signal_set){without_libcs(mask)}, CALLER)
                        : REAL(sigsuspend)(mask);
}

static int take_signal(const sigset_t *set, siginfo_t *details, const struct timespec *timeout,
                       const void *site) {
    thread *const self = controlled_thread();
    if (self == NULL) {
        WATCHDOG_AWAITS(timeout != NULL ? nanoseconds_of(timeout) : FOREVER);
        return RAW(sigtimedwait)(set, details, timeout);
    }
    const int number = await_signal(self, signals_in(set), details, timeout, site);
    /* As libc does. */
    if (number > 0 && details != NULL && details->si_code == SI_TKILL) {
        details->si_code = SI_USER;
    }
    return number;
}

INTERPOSE int sigtimedwait(const sigset_t *set, siginfo_t *details,
                           const struct timespec *timeout) {
    return take_signal(set, details, timeout, CALLER);
}

INTERPOSE int sigwaitinfo(const sigset_t *set, siginfo_t *details) {
    return take_signal(set, details, NULL, CALLER);
}

INTERPOSE int sigwait(const sigset_t *set, int *number) {
    int taken = 0;
    do {
        taken = take_signal(set, NULL, NULL, CALLER);
    } while (taken < 0 && errno == EINTR);
    *number = taken > 0 ? taken : *number;
    return taken < 0 ? errno : 0;
}
