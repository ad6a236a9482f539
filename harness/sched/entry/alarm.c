/*
 * The process's alarm, on the virtual clock. A whole program keeps the kernel's: there it is most
 * often a watchdog, which time that is sped up would set off.
 */
#include "harness/sched/entry/interpose.h"

#include <sys/time.h>
#include <unistd.h>

#define MICROSECOND 1000

static int64_t due = FOREVER;
static int64_t interval;

static int64_t alarm_expiry(void) { return due; }

static void alarm_fire(void) {
    const int64_t now = clock_read(false);
    if (now >= due) {
        due = interval > 0 ? due + ((now - due) / interval + 1) * interval : FOREVER;
        signal_from_kernel(SIGALRM);
    }
}

const timer_source alarm_source = {alarm_expiry, alarm_fire};

static thread *virtual_caller(void) {
    return sched.options.whole_program ? NULL : controlled_thread();
}

static int64_t duration_of(struct timeval time) {
    return nanoseconds_of(&(struct timespec){time.tv_sec, time.tv_usec * MICROSECOND});
}

static struct timeval timeval_of(int64_t duration_ns) {
    const struct timespec time = timespec_of(duration_ns + MICROSECOND - 1);
    return (struct timeval){time.tv_sec, time.tv_nsec / MICROSECOND};
}

static int64_t time_left(void) { return due == FOREVER ? 0 : due - clock_read(false); }

static void arm(int64_t duration_ns, int64_t interval_ns) {
    due = duration_ns > 0 ? deadline_after(duration_ns).at : FOREVER;
    interval = interval_ns < FOREVER ? interval_ns : 0;
}

INTERPOSE unsigned alarm(unsigned seconds) {
    thread *const self = virtual_caller();
    if (self == NULL) {
        return REAL(alarm)(seconds);
    }
    take_step(self, STEP_CLOCK, NULL, CALLER);
    const int64_t left = time_left();
    arm(seconds * SECOND, 0);
    return (unsigned)((left + SECOND - 1) / SECOND);
}

INTERPOSE int getitimer(__itimer_which_t which, struct itimerval *setting) {
    if (which != ITIMER_REAL || virtual_caller() == NULL) {
        return REAL(getitimer)(which, setting);
    }
    *setting = (struct itimerval){timeval_of(interval), timeval_of(time_left())};
    return 0;
}

static bool is_valid(struct timeval time) {
    return time.tv_sec >= 0 && time.tv_usec >= 0 && time.tv_usec < SECOND / MICROSECOND;
}

INTERPOSE int setitimer(__itimer_which_t which, const struct itimerval *setting,
                        struct itimerval *before) {
    thread *const self = virtual_caller();
    if (which != ITIMER_REAL || self == NULL) {
        return REAL(setitimer)(which, setting, before);
    }
    if (!is_valid(setting->it_value) || !is_valid(setting->it_interval)) {
        return fail_with(EINVAL);
    }
    take_step(self, STEP_CLOCK, NULL, CALLER);
    if (before != NULL) {
        getitimer(which, before);
    }
    arm(duration_of(setting->it_value), duration_of(setting->it_interval));
    return 0;
}

/* Virtual time would run past such a timer, and a rule might then blame the target for being late.
 */
INTERPOSE int timer_create(clockid_t clock, struct sigevent *event, timer_t *timer) {
    if (controlled_thread() != NULL && !sched.options.whole_program) {
        sched_stop(STOP_LOST_CONTROL, "every timer is one that the scheduler models",
                   "thread %u calls timer_create, which it does not model. Try --lane native",
                   sched_thread_id());
    }
    return RAW(timer_create)(clock, event, timer);
}
