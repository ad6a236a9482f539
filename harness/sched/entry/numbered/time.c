#include "harness/sched/entry/numbered/numbered.h"
#include "harness/sched/model/io/making.h"
#include "harness/sched/model/io/timerfd.h"
#include "harness/sched/model/time/clocks.h"
#include "harness/sched/model/time/file_times.h"
#include "harness/sched/model/time/signal_timers.h"

#include <fcntl.h>
#include <sys/timex.h>
#include <unistd.h>

PERFORMER(get_time) { return read_clock(INT(0), POINTER(1), site); }

PERFORMER(get_time_of_day) { return read_time_of_day(POINTER(0), POINTER(1), site); }

PERFORMER(set_time) { return set_clock(self, INT(0), POINTER(1), site); }

PERFORMER(set_time_of_day) {
    const struct timeval *const given = POINTER(0);
    const struct timespec time = given != NULL ? timespec_from(*given) : (struct timespec){0};
    return given != NULL ? set_clock(self, CLOCK_REALTIME, &time, site) : 0;
}

PERFORMER(get_discipline) {
    struct timex *const state = POINTER(number == SYS_adjtimex ? 0 : 1);
    const long result = IN_KERNEL;
    if (result >= 0) {
        read_time_of_day(&state->time, NULL, site);
        state->time.tv_usec *= (state->status & STA_NANO) != 0 ? MICROSECOND : 1;
    }
    return result;
}

PERFORMER(get_ticks) {
    struct timespec now;
    read_clock(CLOCK_MONOTONIC, &now, site);
    return IN_KERNEL == -1 ? -1 : nanoseconds_of(&now) / (SECOND / sysconf(_SC_CLK_TCK));
}

PERFORMER(sleep_for) {
    return status_from(sleep_on(CLOCK_MONOTONIC, 0, POINTER(0), POINTER(1), "nanosleep", site));
}

PERFORMER(sleep_on_clock) {
    return status_from(sleep_on(INT(0), INT(1), POINTER(2), POINTER(3), "clock_nanosleep", site));
}

PERFORMER(get_interval) { return interval_timer_get(INT(0), POINTER(1)); }

PERFORMER(set_interval) { return interval_timer_set(self, INT(0), POINTER(1), POINTER(2), site); }

PERFORMER(make_timer) { return posix_timer_create(INT(0), POINTER(1), POINTER(2)); }

PERFORMER(set_timer) { return posix_timer_set(self, INT(0), INT(1), POINTER(2), POINTER(3), site); }

PERFORMER(get_timer) {
    take_step(self, STEP_CLOCK, NULL, site);
    return posix_timer_get(INT(0), POINTER(1));
}

PERFORMER(get_overrun) { return posix_timer_overrun(INT(0)); }

PERFORMER(delete_timer) { return posix_timer_delete(self, INT(0), site); }

PERFORMER(make_timerfd) {
    return may_make_descriptor("timerfd_create", site) ? timerfd_make(INT(0), INT(1), site) : -1;
}

PERFORMER(set_timerfd) { return timerfd_set(INT(0), INT(1), POINTER(2), POINTER(3), site); }

PERFORMER(get_timerfd) { return timerfd_get(INT(0), POINTER(1)); }

PERFORMER(get_status) {
    const long result = pass_to_kernel(self, number, with, site);
    if (result == 0 && number == SYS_statx) {
        file_times_translate_extended(POINTER(4));
    } else if (result == 0) {
        file_times_translate(POINTER(number == SYS_newfstatat ? 2 : 1));
    }
    return result;
}

PERFORMER(set_file_times) {
    const long result = pass_to_kernel(self, number, with, site);
    if (result == 0) {
        file_times_note_setting(INT(0), POINTER(1), POINTER(2), INT(3));
    }
    return result;
}

#ifdef SYS_alarm
PERFORMER(set_alarm) { return alarm_set(self, (unsigned)with[0], site); }

PERFORMER(get_seconds) { return read_seconds(POINTER(0), site); }
#endif

static const numbered_call calls[] = {
    [SYS_clock_gettime] = {.perform = get_time, .follows = AT(1)},
    [SYS_gettimeofday] = {.perform = get_time_of_day, .follows = AT(0) | AT(1)},
    [SYS_clock_settime] = {.perform = set_time, .is_step = STEP_ALWAYS, .follows = AT(1)},
    [SYS_settimeofday] = {.perform = set_time_of_day, .is_step = STEP_ALWAYS},
    [SYS_adjtimex] = {.perform = get_discipline},
    [SYS_clock_adjtime] = {.perform = get_discipline},
    [SYS_times] = {.perform = get_ticks, .is_step = STEP_ALWAYS},
    [SYS_nanosleep] = {.perform = sleep_for, .follows = AT(0)},
    [SYS_clock_nanosleep] = {.perform = sleep_on_clock, .follows = AT(2)},
    [SYS_getitimer] = {.perform = get_interval, .follows = AT(1)},
    [SYS_setitimer] = {.perform = set_interval, .is_step = STEP_ALWAYS, .follows = AT(1) | AT(2)},
    [SYS_timer_create] = {.perform = make_timer},
    [SYS_timer_settime] = {.perform = set_timer, .is_step = STEP_ALWAYS, .follows = AT(2) | AT(3)},
    [SYS_timer_gettime] = {.perform = get_timer, .is_step = STEP_ALWAYS, .follows = AT(1)},
    [SYS_timer_getoverrun] = {.perform = get_overrun},
    [SYS_timer_delete] = {.perform = delete_timer, .is_step = STEP_ALWAYS},
    [SYS_timerfd_create] = {.perform = make_timerfd},
    [SYS_timerfd_settime] = {.perform = set_timerfd, .follows = AT(2) | AT(3)},
    [SYS_timerfd_gettime] = {.perform = get_timerfd, .follows = AT(1)},
    [SYS_fstat] = {.perform = get_status, .is_step = STEP_IN_LOOPS},
    [SYS_newfstatat] = {.perform = get_status, .is_step = STEP_IN_LOOPS},
    [SYS_statx] = {.perform = get_status, .is_step = STEP_IN_LOOPS},
    [SYS_utimensat] = {.perform = set_file_times, .is_step = STEP_IN_LOOPS},
#ifdef SYS_alarm
    [SYS_alarm] = {.perform = set_alarm},
    [SYS_time] = {.perform = get_seconds, .follows = AT(0)},
    [SYS_stat] = {.perform = get_status, .is_step = STEP_IN_LOOPS},
    [SYS_lstat] = {.perform = get_status, .is_step = STEP_IN_LOOPS},
#endif
};

const numbered_area time_calls = {calls, COUNT_OF(calls)};
