#include "harness/sched/model/time/clocks.h"

#include "harness/sched/model/cancel.h"
#include "harness/sched/model/offers.h"
#include "harness/sched/model/signals/delivery.h"

/* Coarse, so that a program that only prints its processor time still replays. */
#define PROCESSOR_TIME_GRAIN (10 * MILLISECOND)

bool is_virtual_clock(clockid_t clock) {
    if (clock == CLOCK_REALTIME || clock == CLOCK_MONOTONIC) {
        return true;
    }
    return clock >= 0 && clock != CLOCK_PROCESS_CPUTIME_ID && clock != CLOCK_THREAD_CPUTIME_ID &&
           KERNEL(clock_getres, clock, NULL) == 0;
}

static void offer_clock_jump(const char *name, const void *site) {
    offered_call call = {.kind = CALL_CLOCK, .name = name, .site = site};
    if (sched_offer(&call)) {
        clock_shift_wall(call.wall_shift_ns);
    }
}

/* Processor time is real. A program that sees it pass must see at least as much time go by. */
static void keep_up_with_processor(void) {
    static int64_t used_before = -1;
    static int64_t read_at;
    const int64_t used = raw_clock(CLOCK_PROCESS_CPUTIME_ID);
    if (used_before >= 0 && used - used_before < PROCESSOR_TIME_GRAIN) {
        return;
    }
    if (used_before >= 0) {
        clock_advance(read_at + used - used_before + PROCESSOR_TIME_GRAIN, true);
    }
    used_before = used;
    read_at = clock_read(false);
}

int read_clock(clockid_t clock, struct timespec *time, const void *site) {
    thread *const self = controlled_thread();
    if (self == NULL) {
        const int status = RAW(clock_gettime)(clock, time);
        if (status == 0 && clock_offset(clock) != 0) {
            *time = timespec_of(nanoseconds_of(time) + clock_offset(clock));
        }
        return status;
    }
    if (time == NULL || !is_virtual_clock(clock)) {
        const long result = KERNEL(clock_gettime, clock, time);
        if (result == 0 && sched.options.whole_program) {
            keep_up_with_processor();
            deliver_signals(self);
        }
        return (int)with_errno(result);
    }
    take_step(self, STEP_CLOCK, NULL, site);
    clock_tick();
    *time = timespec_of(clock_read(is_wall_clock(clock)));
    /* After the reading, so that a deadline made from it is already out of date. */
    offer_clock_jump("a reading of the clock", site);
    return 0;
}

int read_time_of_day(struct timeval *time, struct timezone *zone, const void *site) {
    struct timespec now;
    read_clock(CLOCK_REALTIME, &now, site);
    if (time != NULL) {
        *time = (struct timeval){.tv_sec = now.tv_sec, .tv_usec = now.tv_nsec / MICROSECOND};
    }
    if (zone != NULL) {
        *zone = (struct timezone){0};
    }
    return 0;
}

time_t read_seconds(time_t *copy, const void *site) {
    struct timespec now;
    read_clock(CLOCK_REALTIME, &now, site);
    if (copy != NULL) {
        *copy = now.tv_sec;
    }
    return now.tv_sec;
}

int set_clock(thread *self, clockid_t clock, const struct timespec *time, const void *site) {
    if (clock != CLOCK_REALTIME || time == NULL) {
        return (int)with_errno(KERNEL(clock_settime, clock, time));
    }
    if (!is_valid_duration(time) || nanoseconds_of(time) == FOREVER) {
        return fail_with(EINVAL);
    }
    if (KERNEL(geteuid) != 0) {
        return fail_with(EPERM);
    }
    take_step(self, STEP_CLOCK, NULL, site);
    clock_shift_wall(nanoseconds_of(time) - clock_read(true));
    return 0;
}

static int check_clock_sleeps(clockid_t clock) {
    if (clock == CLOCK_REALTIME || clock == CLOCK_MONOTONIC) {
        return 0;
    }
    const int error = OWN_CALL(RAW(clock_nanosleep)(clock, 0, &(struct timespec){0}, NULL));
    if (error == 0 && sched.options.controlled && !is_virtual_clock(clock)) {
        refuse_call("clock_nanosleep on a clock of processor time");
    }
    return error;
}

int sleep_on(clockid_t clock, int flags, const struct timespec *time, struct timespec *left,
             const char *name, const void *site) {
    thread *const self = managed_thread();
    if (self == NULL) {
        return RAW(clock_nanosleep)(
            clock, flags, (flags & TIMER_ABSTIME) != 0 ? ON_REAL_CLOCK(clock, time) : time, left);
    }
    const int error = time == NULL               ? EFAULT
                      : !is_valid_duration(time) ? EINVAL
                                                 : check_clock_sleeps(clock);
    if (error != 0) {
        cancellation_point(self);
        return error;
    }
    const bool is_absolute = (flags & TIMER_ABSTIME) != 0;
    const bool is_instant = !is_absolute && nanoseconds_of(time) == 0;
    take_step(self, is_instant ? STEP_YIELD : STEP_SLEEP, NULL, site);
    cancellation_point(self);
    if (is_instant && sched.options.controlled) {
        return 0;
    }
    if (!is_instant && offer_interruption(CALL_SLEEP, name, site)) {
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
                    .cancel = CANCEL_ACTS};
    const int64_t began = clock_read(false);
    if (block_on(self, &wait) == WAIT_TIMED_OUT) {
        return 0;
    }
    if (left != NULL && !is_absolute) {
        const int64_t remaining = nanoseconds_of(time) - (clock_read(false) - began);
        *left = timespec_of(remaining > 0 ? remaining : 0);
    }
    return EINTR;
}
