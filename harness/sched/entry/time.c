/* Clocks and sleeps. */
#include "harness/sched/entry/interpose.h"

#include <sys/time.h>
#include <unistd.h>

static bool counts_processor_time(clockid_t clock) {
    return clock == CLOCK_PROCESS_CPUTIME_ID || clock == CLOCK_THREAD_CPUTIME_ID || clock < 0;
}

static void offer_clock_jump(const char *name, const void *site) {
    offered_call call = {.kind = CALL_CLOCK, .name = name, .site = site};
    if (sched_offer(&call)) {
        clock_shift_wall(call.wall_shift_ns);
    }
}

int read_clock(clockid_t clock, struct timespec *time, const void *site) {
    thread *const self = controlled_thread();
    if (self == NULL || counts_processor_time(clock)) {
        return RAW(clock_gettime)(clock, time);
    }
    take_step(self, STEP_CLOCK, NULL, site);
    *time = timespec_of(clock_read(is_wall_clock(clock)));
    /* After the reading, so that a deadline made from it is already out of date. */
    offer_clock_jump("a reading of the clock", site);
    return 0;
}

INTERPOSE int clock_gettime(clockid_t clock, struct timespec *time) {
    return read_clock(clock, time, CALLER);
}

INTERPOSE int gettimeofday(struct timeval *time, void *zone) {
    struct timespec now;
    read_clock(CLOCK_REALTIME, &now, CALLER);
    *time = (struct timeval){.tv_sec = now.tv_sec, .tv_usec = now.tv_nsec / 1000};
    if (zone != NULL) {
        *(struct timezone *)zone = (struct timezone){0};
    }
    return 0;
}

INTERPOSE time_t time(time_t *copy) {
    struct timespec now;
    read_clock(CLOCK_REALTIME, &now, CALLER);
    if (copy != NULL) {
        *copy = now.tv_sec;
    }
    return now.tv_sec;
}

int sleep_on(clockid_t clock, int flags, const struct timespec *time, struct timespec *left,
             const char *name, const void *site) {
    thread *const self = managed_thread();
    if (self == NULL || !is_valid_time(time) || time->tv_sec < 0) {
        return RAW(clock_nanosleep)(clock, flags, time, left);
    }
    const bool is_absolute = (flags & TIMER_ABSTIME) != 0;
    const bool is_instant = !is_absolute && nanoseconds_of(time) == 0;
    take_step(self, is_instant ? STEP_YIELD : STEP_SLEEP, NULL, site);
    cancellation_point(self);
    if (is_instant) {
        return 0;
    }
    if (offer_interruption(CALL_SLEEP, name, site)) {
        if (left != NULL && !is_absolute) {
            *left = *time;
        }
        return EINTR;
    }
    if (!sched.options.controlled) {
        WATCHDOG_AWAITS(is_absolute ? real_time_until(clock, time) : nanoseconds_of(time));
        return RAW(clock_nanosleep)(clock, flags, time, left);
    }
    blocker wait = {.until = is_absolute ? deadline_at(clock, time)
                                         : deadline_after(nanoseconds_of(time)),
                    .on_signal = SIGNAL_INTERRUPTS,
                    .cancellable = true};
    if (block_on(self, &wait) == WAIT_TIMED_OUT) {
        return 0;
    }
    cancellation_point(self);
    if (left != NULL && !is_absolute) {
        const int64_t remaining = wait.until.at - clock_read(false);
        *left = timespec_of(remaining > 0 ? remaining : 0);
    }
    return EINTR;
}

INTERPOSE int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time,
                              struct timespec *left) {
    return sleep_on(clock, flags, time, left, "clock_nanosleep", CALLER);
}

INTERPOSE int nanosleep(const struct timespec *duration, struct timespec *left) {
    const int error = sleep_on(CLOCK_MONOTONIC, 0, duration, left, "nanosleep", CALLER);
    return error == 0 ? 0 : fail_with(error);
}

INTERPOSE int usleep(useconds_t microseconds) {
    const struct timespec duration = timespec_of((int64_t)microseconds * 1000);
    const int error = sleep_on(CLOCK_MONOTONIC, 0, &duration, NULL, "usleep", CALLER);
    return error == 0 ? 0 : fail_with(error);
}

INTERPOSE unsigned sleep(unsigned seconds) {
    const struct timespec duration = {.tv_sec = seconds};
    struct timespec left = {0};
    sleep_on(CLOCK_MONOTONIC, 0, &duration, &left, "sleep", CALLER);
    return (unsigned)left.tv_sec;
}
