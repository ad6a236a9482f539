/* Reading, setting and sleeping on clocks. */
#ifndef HARNESS_SCHED_MODEL_TIME_CLOCKS_H
#define HARNESS_SCHED_MODEL_TIME_CLOCKS_H

#include "harness/sched/model/kernel.h"

/* Whether the clock is one of those that the virtual clock stands in for. */
bool is_virtual_clock(clockid_t clock);
/* These return what the system call would. */
int read_clock(clockid_t clock, struct timespec *time, const void *site);
int read_time_of_day(struct timeval *time, struct timezone *zone, const void *site);
time_t read_seconds(time_t *copy, const void *site);
/* Moves only the virtual clock, never the machine's. Needs control. */
int set_clock(thread *self, clockid_t clock, const struct timespec *time, const void *site);
/* Returns an error number, like clock_nanosleep. */
int sleep_on(clockid_t clock, int flags, const struct timespec *time, struct timespec *left,
             const char *name, const void *site);

#endif
