#include "harness/sched/entry/numbered/numbered.h"
#include "harness/sched/model/io/making.h"
#include "harness/sched/model/io/timerfd.h"
#include "harness/sched/model/time/clocks.h"
#include "harness/sched/model/time/file_times.h"
#include "harness/sched/model/time/signal_timers.h"

#include <fcntl.h>
#include <unistd.h>

PERFORMER(get_time) { return read_clock(INT(0), POINTER(1), site); }

PERFORMER(get_time_of_day) { return read_time_of_day(POINTER(0), POINTER(1), site); }

PERFORMER(set_time) { return set_clock(self, INT(0), POINTER(1), site); }

PERFORMER(set_time_of_day) {
    const struct timeval *const given = POINTER(0);
    const struct timespec time = given != NULL ? timespec_from(*given) : (struct timespec){0};
    return given != NULL ? set_clock(self, CLOCK_REALTIME, &time, site) : 0;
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
    [SYS_clock_gettime] = {get_time},
    [SYS_gettimeofday] = {get_time_of_day},
    [SYS_clock_settime] = {set_time, STEP_ALWAYS},
    [SYS_settimeofday] = {set_time_of_day, STEP_ALWAYS},
    [SYS_times] = {get_ticks, STEP_ALWAYS},
    [SYS_nanosleep] = {sleep_for},
    [SYS_clock_nanosleep] = {sleep_on_clock},
    [SYS_getitimer] = {get_interval},
    [SYS_setitimer] = {set_interval, STEP_ALWAYS},
    [SYS_timer_create] = {make_timer},
    [SYS_timer_settime] = {set_timer, STEP_ALWAYS},
    [SYS_timer_gettime] = {get_timer, STEP_ALWAYS},
    [SYS_timer_getoverrun] = {get_overrun},
    [SYS_timer_delete] = {delete_timer, STEP_ALWAYS},
    [SYS_timerfd_create] = {make_timerfd},
    [SYS_timerfd_settime] = {set_timerfd},
    [SYS_timerfd_gettime] = {get_timerfd},
    [SYS_fstat] = {get_status, STEP_IN_LOOPS},
    [SYS_newfstatat] = {get_status, STEP_IN_LOOPS},
    [SYS_statx] = {get_status, STEP_IN_LOOPS},
    [SYS_utimensat] = {set_file_times, STEP_IN_LOOPS},
#ifdef SYS_alarm
    [SYS_alarm] = {set_alarm},
    [SYS_time] = {get_seconds},
    [SYS_stat] = {get_status, STEP_IN_LOOPS},
    [SYS_lstat] = {get_status, STEP_IN_LOOPS},
#endif
};

const numbered_area time_calls = {calls, COUNT_OF(calls)};
