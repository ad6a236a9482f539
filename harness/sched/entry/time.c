#include "harness/sched/entry/entry.h"
#include "harness/sched/model/io/making.h"
#include "harness/sched/model/io/timerfd.h"
#include "harness/sched/model/time/clocks.h"
#include "harness/sched/model/time/signal_timers.h"
#include "harness/sched/model/time/timers.h"

#include <mqueue.h>
#include <sys/timeb.h>
#include <unistd.h>

INTERPOSE int clock_gettime(clockid_t clock, struct timespec *time) {
    return read_clock(clock, time, CALLER);
}

INTERPOSE int gettimeofday(struct timeval *time, void *zone) {
    return read_time_of_day(time, zone, CALLER);
}

INTERPOSE time_t time(time_t *copy) { return read_seconds(copy, CALLER); }

INTERPOSE int ftime(struct timeb *time) {
    struct timespec now;
    read_clock(CLOCK_REALTIME, &now, CALLER);
    *time =
        (struct timeb){.time = now.tv_sec, .millitm = (unsigned short)(now.tv_nsec / MILLISECOND)};
    return 0;
}

INTERPOSE int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time,
                              struct timespec *left) {
    return sleep_on(clock, flags, time, left, "clock_nanosleep", CALLER);
}

INTERPOSE int nanosleep(const struct timespec *duration, struct timespec *left) {
    return status_from(sleep_on(CLOCK_MONOTONIC, 0, duration, left, "nanosleep", CALLER));
}

INTERPOSE int usleep(useconds_t microseconds) {
    const struct timespec duration = timespec_of(microseconds * MICROSECOND);
    return status_from(sleep_on(CLOCK_MONOTONIC, 0, &duration, NULL, "usleep", CALLER));
}

INTERPOSE unsigned sleep(unsigned seconds) {
    const struct timespec duration = {.tv_sec = seconds};
    struct timespec left = {0};
    const int error = sleep_on(CLOCK_MONOTONIC, 0, &duration, &left, "sleep", CALLER);
    return status_from(error) == 0 ? 0 : (unsigned)left.tv_sec;
}

INTERPOSE unsigned alarm(unsigned seconds) {
    thread *const self = controlled_thread();
    if (self == NULL) {
        timed_wait_begins(seconds * SECOND); /* for good: the watchdog cannot tell when it rings */
        return REAL(alarm)(seconds);
    }
    return alarm_set(self, seconds, CALLER);
}

INTERPOSE int getitimer(__itimer_which_t which, struct itimerval *setting) {
    return controlled_thread() != NULL ? interval_timer_get(which, setting)
                                       : REAL(getitimer)(which, setting);
}

INTERPOSE int setitimer(__itimer_which_t which, const struct itimerval *setting,
                        struct itimerval *before) {
    thread *const self = controlled_thread();
    if (self == NULL) {
        timed_wait_begins(0);
        return REAL(setitimer)(which, setting, before);
    }
    return interval_timer_set(self, which, setting, before, CALLER);
}

/* libc keeps tables and threads of its own for these timers, so only its system calls will do. */
INTERPOSE int timer_create(clockid_t clock, struct sigevent *event, timer_t *id) {
    if (controlled_thread() == NULL) {
        timed_wait_begins(0);
    } else if (!sched.traps_calls) {
        refuse_call("timer_create, on a system that cannot trap system calls");
    }
    return RAW(timer_create)(clock, event, id);
}

/* The next three reach the model by a trap. These are for a child, whose clocks are shifted. */
INTERPOSE int timer_settime(timer_t id, int flags, const struct itimerspec *setting,
                            struct itimerspec *before) {
    return RAW(timer_settime)(id, flags,
                              SETTING_ON_REAL_CLOCK((flags & TIMER_ABSTIME) != 0, setting), before);
}

INTERPOSE int mq_timedsend(mqd_t queue, const char *message, size_t size, unsigned priority,
                           const struct timespec *until) {
    return RAW(mq_timedsend)(queue, message, size, priority, ON_REAL_CLOCK(CLOCK_REALTIME, until));
}

INTERPOSE ssize_t mq_timedreceive(mqd_t queue, char *message, size_t size, unsigned *priority,
                                  const struct timespec *until) {
    return RAW(mq_timedreceive)(queue, message, size, priority,
                                ON_REAL_CLOCK(CLOCK_REALTIME, until));
}

INTERPOSE int timerfd_create(clockid_t clock, int flags) {
    return may_make_descriptor("timerfd_create", CALLER) ? timerfd_make(clock, flags, CALLER) : -1;
}

INTERPOSE int timerfd_gettime(int descriptor, struct itimerspec *setting) {
    return timerfd_get(descriptor, setting);
}

INTERPOSE int timerfd_settime(int descriptor, int flags, const struct itimerspec *setting,
                              struct itimerspec *before) {
    return timerfd_set(descriptor, flags, setting, before, CALLER);
}
