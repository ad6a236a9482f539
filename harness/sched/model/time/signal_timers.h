/*
 * The alarm, interval timers and POSIX timers. Those on processor time stay with the kernel. All
 * need control, and return what the system call would.
 */
#ifndef HARNESS_SCHED_MODEL_TIME_SIGNAL_TIMERS_H
#define HARNESS_SCHED_MODEL_TIME_SIGNAL_TIMERS_H

#include "harness/sched/model/kernel.h"

#include <signal.h>
#include <sys/time.h>

void signal_timers_prepare(void);
/* Whether one on processor time may be running. */
bool processor_timer_is_set(void);

unsigned alarm_set(thread *self, unsigned seconds, const void *site);
int interval_timer_get(int which, struct itimerval *setting);
int interval_timer_set(thread *self, int which, const struct itimerval *setting,
                       struct itimerval *before, const void *site);
/* The alarm outlives an exec, so it is handed from one program to the next. */
struct itimerspec alarm_setting(void);
void alarm_take_over(const struct itimerspec *setting);

int posix_timer_create(clockid_t clock, const struct sigevent *event, int *id);
int posix_timer_set(thread *self, int id, int flags, const struct itimerspec *setting,
                    struct itimerspec *before, const void *site);
int posix_timer_get(int id, struct itimerspec *setting);
int posix_timer_overrun(int id);
int posix_timer_delete(thread *self, int id, const void *site);

#endif
