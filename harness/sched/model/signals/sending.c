#include "harness/sched/model/signals/sending.h"

#include "harness/sched/model/processes/signalling.h"
#include "harness/sched/model/signals/actions.h"
#include "harness/sched/model/signals/delivery.h"
#include "harness/sched/model/signals/held.h"
#include "harness/sched/search/decisions.h"
#include "harness/sched/turns/members.h"
#include "harness/sched/watch/crash.h"
#include "harness/sched/watch/misuse.h"

siginfo_t signal_details(int number, int code, union sigval value) {
    siginfo_t details = {.si_signo = number, .si_code = code};
    details.si_pid = (pid_t)KERNEL(getpid);
    details.si_uid = (uid_t)KERNEL(getuid);
    details.si_value = value;
    return details;
}

static bool is_valid(int number) { return number >= 0 && number < NSIG; }

static bool blocks(const thread *receiver, int number) {
    return (signal_state_of(receiver)->mask & bit_of(number)) != 0;
}

/* One for the process moves on to another thread if this one comes to block it first. */
static bool give_to(thread *receiver, const siginfo_t *details, bool is_for_process) {
    const int number = details->si_signo;
    const signal_fate fate = blocks(receiver, number) ? SIGNAL_ENDS_CALLS : fate_of_signal(number);
    if (fate == SIGNAL_ACTS_ON_PROCESS && !is_crash_signal(number) && receiver->tid != 0) {
        KERNEL(tgkill, KERNEL(getpid), receiver->tid, number);
    } else if (fate != SIGNAL_IS_DROPPED && is_for_process && !blocks(receiver, number)) {
        keep_signal(NULL, details);
        set_interruption(receiver, BY_SIGNAL, true);
    } else if (fate != SIGNAL_IS_DROPPED) {
        hold_signal(receiver, details);
    }
    return fate != SIGNAL_IS_DROPPED;
}

int signal_thread(thread *self, thread *receiver, const siginfo_t *details, const void *site) {
    take_step(self, STEP_KILL, receiver, site);
    if (receiver->joined) {
        report_misuse(self, "sends a signal to thread %u, which is gone", receiver->id);
    }
    if (!is_valid(details->si_signo)) {
        return EINVAL;
    }
    if (details->si_signo == 0 || receiver->ended || stop_own_process(self, details->si_signo)) {
        return 0;
    }
    if (receiver == self) {
        return raise_signal(self, details);
    }
    give_to(receiver, details, false);
    return 0;
}

int signal_task(thread *self, pid_t process, pid_t tid, const siginfo_t *details,
                const void *site) {
    const bool is_ours = process == 0 || process == KERNEL(getpid);
    thread *const receiver = is_ours && tid > 0 ? thread_with_tid(tid) : NULL;
    const int number = details->si_signo;
    if (receiver != NULL && number != PROBE_SIGNAL) {
        return receiver->ended ? ESRCH : signal_thread(self, receiver, details, site);
    }
    if (!is_ours) {
        before_signal_to_others(self, process, number, site);
    }
    const long result = process == 0 ? KERNEL(tkill, tid, number)
                        : details->si_code == SI_TKILL
                            ? KERNEL(tgkill, process, tid, number)
                            : KERNEL(rt_tgsigqueueinfo, process, tid, number, details);
    /* libc has every thread change its user id by this signal, and waits for their answers. */
    if (is_ours) {
        let_signals_land();
    }
    if (process != KERNEL(getpid)) {
        after_signal_to_others(self, number);
    }
    return (int)-result;
}

/* Linux picks a program's main thread if it can. A scenario's first thread is no such thread. */
static unsigned list_receivers(int number, thread **receivers) {
    unsigned count = 0;
    for (unsigned i = 0; i < sched.live_count; i++) {
        thread *const candidate = sched.live[i];
        const bool is_main = sched.options.whole_program && !candidate->of_target;
        const bool awaits = (signal_state_of(candidate)->awaited & bit_of(number)) != 0;
        if (!blocks(candidate, number) || (is_main && awaits)) {
            receivers[count++] = candidate;
            if (is_main) {
                break;
            }
        }
    }
    return count;
}

static int leave_pending(const siginfo_t *details) {
    if (for_the_kernel(bit_of(details->si_signo)) != 0) {
        return leave_with_kernel(details);
    }
    hold_signal(NULL, details);
    return 0;
}

static int send_elsewhere(thread *self, pid_t process, const siginfo_t *details, const void *site) {
    before_signal_to_others(self, process, details->si_signo, site);
    const long result = details->si_code == SI_USER
                            ? KERNEL(kill, process, details->si_signo)
                            : KERNEL(rt_sigqueueinfo, process, details->si_signo, details);
    kernel_changed();
    if (process <= 0) {
        let_signals_land();
    }
    after_signal_to_others(self, details->si_signo);
    deliver_signals(self);
    return (int)-result;
}

int signal_process(thread *self, pid_t process, const siginfo_t *details, const void *site) {
    const bool is_own_group = details->si_code == SI_USER && !has_company() && !tree_is_wide() &&
                              (process == 0 || process == -KERNEL(getpgid, 0));
    if (process != KERNEL(getpid) && !is_own_group) {
        return send_elsewhere(self, process, details, site);
    }
    if (!is_valid(details->si_signo) || details->si_signo == 0) {
        return details->si_signo == 0 ? 0 : EINVAL;
    }
    take_step(self, STEP_KILL, NULL, site);
    if (stop_own_process(self, details->si_signo)) {
        return 0;
    }
    static thread *receivers[MAX_THREADS];
    const unsigned count = list_receivers(details->si_signo, receivers);
    if (count == 0) {
        return leave_pending(details);
    }
    give_to(receivers[decide_value(self, count)], details, true);
    deliver_signals(self);
    return 0;
}

bool signal_from_kernel(thread *receiver, const siginfo_t *details) {
    static thread *receivers[MAX_THREADS];
    if (receiver != NULL) {
        return !receiver->ended && give_to(receiver, details, false);
    }
    return list_receivers(details->si_signo, receivers) > 0 ? give_to(receivers[0], details, true)
                                                            : leave_pending(details) == 0;
}

void signal_from_outside(const thread *favoured, int number) {
    static thread *receivers[MAX_THREADS];
    siginfo_t details = signal_details(number, SI_USER, (union sigval){0});
    details.si_pid = (pid_t)KERNEL(getppid);
    const unsigned count = list_receivers(number, receivers);
    unsigned chosen = 0;
    for (unsigned i = 0; i < count; i++) {
        chosen = receivers[i] == favoured ? i : chosen;
    }
    if (count > 0) {
        give_to(receivers[chosen], &details, true);
    } else {
        leave_pending(&details);
    }
}
