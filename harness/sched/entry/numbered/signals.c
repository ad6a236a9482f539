#include "harness/sched/entry/numbered/numbered.h"
#include "harness/sched/model/processes/signalling.h"
#include "harness/sched/model/signals/actions.h"
#include "harness/sched/model/signals/delivery.h"
#include "harness/sched/model/signals/sending.h"
#include "harness/sched/model/signals/waiting.h"

static const union sigval NO_VALUE;

static bool is_set_size(long size) { return (size_t)size == sizeof(signal_set); }

PERFORMER(set_action) {
    return is_set_size(with[3]) ? status_from(change_action(INT(0), POINTER(1), POINTER(2)))
                                : IN_KERNEL;
}

PERFORMER(set_mask) {
    return is_set_size(with[3]) ? status_from(change_mask(self, INT(0), POINTER(1), POINTER(2)))
                                : IN_KERNEL;
}

PERFORMER(list_pending) {
    const long result = pass_to_kernel(self, number, with, site);
    if (result == 0 && is_set_size(with[1])) {
        *(signal_set *)POINTER(0) = pending_signals(self);
    }
    return result;
}

PERFORMER(suspend) {
    return is_set_size(with[1]) && with[0] != 0 ? await_handler(self, POINTER(0), site) : IN_KERNEL;
}

PERFORMER(await_one) {
    return is_set_size(with[3]) && with[0] != 0
               ? await_signal(self, signals_in(POINTER(0)), POINTER(1), POINTER(2), site)
               : IN_KERNEL;
}

PERFORMER(send_to_process) {
    const siginfo_t details = signal_details(INT(1), SI_USER, NO_VALUE);
    return status_from(signal_process(self, INT(0), &details, site));
}

PERFORMER(send_to_task) {
    const siginfo_t details = signal_details(INT(1), SI_TKILL, NO_VALUE);
    return status_from(signal_task(self, 0, INT(0), &details, site));
}

PERFORMER(send_to_thread) {
    const siginfo_t details = signal_details(INT(2), SI_TKILL, NO_VALUE);
    return INT(0) > 0 ? status_from(signal_task(self, INT(0), INT(1), &details, site)) : IN_KERNEL;
}

/* The kernel lets a thread pass its details off as the kernel's only to itself. */
PERFORMER(queue) {
    const size_t first = number == SYS_rt_tgsigqueueinfo ? 1 : 0;
    const siginfo_t *const given = POINTER(first + 2);
    if (given == NULL || INT(0) <= 0 || given->si_code >= 0 || given->si_code == SI_TKILL) {
        return pass_to_kernel(self, number, with, site);
    }
    siginfo_t details = *given;
    details.si_signo = INT(first + 1);
    return status_from(first > 0 ? signal_task(self, INT(0), INT(1), &details, site)
                                 : signal_process(self, INT(0), &details, site));
}

PERFORMER(send_by_descriptor) {
    const long result = pass_to_kernel(self, number, with, site);
    let_signals_land();
    after_signal_to_others(self, INT(1));
    return result;
}

#ifdef SYS_pause
PERFORMER(await_any) { return await_handler(self, NULL, site); }
#endif

static const numbered_call calls[] = {
    [SYS_rt_sigaction] = {.perform = set_action, .follows = AT(1) | AT(2)},
    [SYS_rt_sigprocmask] = {.perform = set_mask, .follows = AT(1) | AT(2)},
    [SYS_rt_sigpending] = {.perform = list_pending, .is_step = STEP_IN_LOOPS},
    [SYS_rt_sigsuspend] = {.perform = suspend, .is_step = STEP_ALWAYS, .follows = AT(0)},
    [SYS_rt_sigtimedwait] = {.perform = await_one, .follows = AT(0) | AT(1) | AT(2)},
    [SYS_kill] = {.perform = send_to_process, .is_step = STEP_ALWAYS},
    [SYS_tkill] = {.perform = send_to_task},
    [SYS_tgkill] = {.perform = send_to_thread},
    [SYS_rt_sigqueueinfo] = {.perform = queue, .follows = AT(2)},
    [SYS_rt_tgsigqueueinfo] = {.perform = queue, .follows = AT(3)},
    [SYS_pidfd_send_signal] = {.perform = send_by_descriptor, .is_step = STEP_ALWAYS},
#ifdef SYS_pause
    [SYS_pause] = {.perform = await_any},
#endif
};

const numbered_area signal_calls = {calls, COUNT_OF(calls)};
