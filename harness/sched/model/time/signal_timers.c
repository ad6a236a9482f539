#include "harness/sched/model/time/signal_timers.h"

#include "harness/sched/model/processes/deaths.h"
#include "harness/sched/model/signals/actions.h"
#include "harness/sched/model/signals/delivery.h"
#include "harness/sched/model/signals/held.h"
#include "harness/sched/model/signals/sending.h"
#include "harness/sched/model/time/clocks.h"
#include "harness/sched/model/time/timers.h"

#include <limits.h>
#include <string.h>

static bool has_used_processor_timer;

/*
 * An alarm that ends a program is its watchdog. Time that was sped up must not set it off, and the
 * scheduler's own watch for hangs takes over. A child's parent may be waiting for that end.
 */
static bool ring_alarm(timer *due, int64_t count) {
    (void)due;
    (void)count;
    bool is_blocked = true;
    for (unsigned i = 0; i < sched.live_count; i++) {
        is_blocked &= (signal_state_of(sched.live[i])->mask & bit_of(SIGALRM)) != 0;
    }
    const bool is_fatal = sched.options.whole_program && !is_blocked &&
                          fate_of_signal(SIGALRM) == SIGNAL_ACTS_ON_PROCESS;
    if (is_fatal && !sched_is_root()) {
        die_of_alarm();
    }
    if (!is_fatal) {
        signal_from_kernel(NULL, &(siginfo_t){.si_signo = SIGALRM, .si_code = SI_KERNEL});
    } else if (sched_time_is_exact()) {
        sched_stop(STOP_HANG, NULL, "%s until the SIGALRM of its own alarm ended it",
                   any_can_run() ? "the program ran on" : "every thread was blocked");
    }
    return true;
}

/* The kernel queues one signal for a timer, and counts the rest until that one is taken. */
static bool notify(timer *due, int64_t count) {
    if (due->event.sigev_notify == SIGEV_NONE) {
        return false;
    }
    siginfo_t details = {.si_signo = due->event.sigev_signo, .si_code = SI_TIMER};
    details.si_timerid = due->id;
    due->missed = count - 1;
    details.si_value = due->event.sigev_value;
    if (due->event.sigev_notify != SIGEV_THREAD_ID) {
        return !signal_from_kernel(NULL, &details);
    }
    thread *const receiver = thread_with_tid(due->event._sigev_un._tid);
    return receiver != NULL && !signal_from_kernel(receiver, &details);
}

static const timer_kind alarm_kind = {.expire = ring_alarm};
static const timer_kind posix_kind = {.expire = notify};

static timer *sender_of(const siginfo_t *details) {
    return details->si_code == SI_TIMER ? timer_find(&posix_kind, details->si_timerid) : NULL;
}

static void resume(timer *sender) {
    const int64_t overrun = sender->missed + (sender->is_paused ? timer_resume(sender) : 0);
    sender->overrun = overrun < INT_MAX ? overrun : INT_MAX;
    sender->missed = 0;
}

static void count_overruns(siginfo_t *details) {
    timer *const sender = sender_of(details);
    if (sender != NULL) {
        resume(sender);
        details->si_overrun = (int)sender->overrun;
    }
}

static bool is_pending_here(int number) {
    signal_set pending = pending_signals(this_thread) | held_signals(NULL);
    for (unsigned i = 0; i < sched.live_count; i++) {
        pending |= held_signals(sched.live[i]);
    }
    return (pending & bit_of(number)) != 0;
}

/* Only its own thread can tell whether the kernel still has a signal that was sent to it alone. */
static void resume_if_discarded(int number) {
    for (unsigned i = 0; timer_at(i) != NULL; i++) {
        timer *const each = timer_at(i);
        const bool is_in_sight = each->event.sigev_notify == SIGEV_SIGNAL ||
                                 (each->event.sigev_notify == SIGEV_THREAD_ID &&
                                  each->event._sigev_un._tid == this_thread->tid);
        if (each->kind == &posix_kind && each->is_paused && each->event.sigev_signo == number &&
            is_in_sight && !is_pending_here(number)) {
            resume(each);
        }
    }
}

/* The kernel merges a standard signal with one that is pending, unless a real timer sends it. */
static bool queue_apart(const siginfo_t *details) {
    const timer *const sender = details->si_signo < __SIGRTMIN ? sender_of(details) : NULL;
    signal_set pending = 0;
    if (sender == NULL || KERNEL(rt_sigpending, &pending, sizeof pending) != 0 ||
        (pending & bit_of(details->si_signo)) == 0) {
        return false;
    }
    struct itimerspec left = {.it_value.tv_nsec = 1};
    long result = KERNEL(timer_settime, sender->id, 0, &left, NULL);
    while (result == 0 && nanoseconds_of(&left.it_value) > 0) {
        result = KERNEL(timer_gettime, sender->id, &left);
    }
    return result == 0;
}

void signal_timers_prepare(void) {
    timers_of_signals = (timer_hooks){
        .taken = count_overruns, .was_ignored = resume_if_discarded, .queued_apart = queue_apart};
}

bool processor_timer_is_set(void) {
    if (!has_used_processor_timer) {
        return false;
    }
    struct itimerval in_user_mode = {0};
    struct itimerval in_any_mode = {0};
    KERNEL(getitimer, ITIMER_VIRTUAL, &in_user_mode);
    KERNEL(getitimer, ITIMER_PROF, &in_any_mode);
    char listed[1024];
    read_proc(listed, sizeof listed, "/proc/self/timers");
    return timerisset(&in_user_mode.it_value) || timerisset(&in_any_mode.it_value) ||
           strstr(listed, "ClockID: -") != NULL || strstr(listed, "ClockID: 2\n") != NULL ||
           strstr(listed, "ClockID: 3\n") != NULL;
}

static timer *the_alarm(void) {
    timer *const found = timer_find(&alarm_kind, 0);
    return found != NULL ? found : timer_add(&alarm_kind, 0, CLOCK_MONOTONIC);
}

struct itimerspec alarm_setting(void) {
    return timer_setting(the_alarm());
}

void alarm_take_over(const struct itimerspec *setting) {
    if (nanoseconds_of(&setting->it_value) > 0) {
        timer_set(the_alarm(), false, setting, NULL);
    }
}

unsigned alarm_set(thread *self, unsigned seconds, const void *site) {
    take_step(self, STEP_CLOCK, NULL, site);
    struct itimerspec before;
    timer_set(the_alarm(), false, &(struct itimerspec){.it_value.tv_sec = seconds}, &before);
    /* The kernel rounds to the nearest second, but never down to none. */
    const struct timespec left = before.it_value;
    return (unsigned)left.tv_sec +
           (left.tv_nsec >= SECOND / 2 || (left.tv_sec == 0 && left.tv_nsec > 0));
}

static struct itimerval in_microseconds(struct itimerspec setting) {
    const bool is_due_at_once = setting.it_value.tv_sec == 0 && setting.it_value.tv_nsec > 0 &&
                                setting.it_value.tv_nsec < MICROSECOND;
    return (struct itimerval){
        {setting.it_interval.tv_sec, setting.it_interval.tv_nsec / MICROSECOND},
        {setting.it_value.tv_sec, is_due_at_once ? 1 : setting.it_value.tv_nsec / MICROSECOND}};
}

int interval_timer_get(int which, struct itimerval *setting) {
    if (which != ITIMER_REAL || setting == NULL) {
        return (int)with_errno(KERNEL(getitimer, which, setting));
    }
    *setting = in_microseconds(alarm_setting());
    return 0;
}

int interval_timer_set(thread *self, int which, const struct itimerval *setting,
                       struct itimerval *before, const void *site) {
    if (which != ITIMER_REAL) {
        has_used_processor_timer = true;
        return (int)with_errno(KERNEL(setitimer, which, setting, before));
    }
    take_step(self, STEP_CLOCK, NULL, site);
    const struct itimerval asked = setting != NULL ? *setting : (struct itimerval){0};
    const struct itimerspec wanted = {.it_interval = timerisset(&asked.it_value)
                                                         ? timespec_from(asked.it_interval)
                                                         : (struct timespec){0},
                                      .it_value = timespec_from(asked.it_value)};
    const struct timespec interval = timespec_from(asked.it_interval);
    struct itimerspec earlier;
    if (!is_valid_duration(&interval) || !timer_set(the_alarm(), false, &wanted, &earlier)) {
        return fail_with(EINVAL);
    }
    if (before != NULL) {
        *before = in_microseconds(earlier);
    }
    return 0;
}

/* The kernel checks the request and gives the id, but its timer is set only by `queue_apart`. */
int posix_timer_create(clockid_t clock, const struct sigevent *event, int *id) {
    const long result = KERNEL(timer_create, clock, event, id);
    if (result == 0 && is_virtual_clock(clock)) {
        const struct sigevent usual = {
            .sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGALRM, .sigev_value.sival_int = *id};
        timer_add(&posix_kind, *id, clock)->event = event != NULL ? *event : usual;
    } else if (result == 0) {
        has_used_processor_timer = true;
    }
    return (int)with_errno(result);
}

int posix_timer_set(thread *self, int id, int flags, const struct itimerspec *setting,
                    struct itimerspec *before, const void *site) {
    take_step(self, STEP_CLOCK, NULL, site);
    timer *const found = timer_find(&posix_kind, id);
    if (found == NULL || setting == NULL) {
        return (int)with_errno(KERNEL(timer_settime, id, flags, setting, before));
    }
    found->overrun = found->missed = 0;
    if (!timer_set(found, (flags & TIMER_ABSTIME) != 0, setting, before)) {
        return fail_with(EINVAL);
    }
    found->interval = nanoseconds_of(&setting->it_value) > 0 ? found->interval : 0;
    deliver_signals(self);
    return 0;
}

int posix_timer_get(int id, struct itimerspec *setting) {
    timer *const found = timer_find(&posix_kind, id);
    if (found == NULL || setting == NULL) {
        return (int)with_errno(KERNEL(timer_gettime, id, setting));
    }
    *setting = timer_setting(found);
    return 0;
}

int posix_timer_overrun(int id) {
    const timer *const found = timer_find(&posix_kind, id);
    if (found != NULL) {
        resume_if_discarded(found->event.sigev_signo);
    }
    return found != NULL ? (int)found->overrun : (int)with_errno(KERNEL(timer_getoverrun, id));
}

int posix_timer_delete(thread *self, int id, const void *site) {
    take_step(self, STEP_CLOCK, NULL, site);
    timer *const found = timer_find(&posix_kind, id);
    if (found != NULL) {
        timer_remove(found);
    }
    return (int)with_errno(KERNEL(timer_delete, id));
}
