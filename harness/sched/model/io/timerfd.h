/* Timer descriptors. Under control the kernel's timer is never set, and is told what it has
 * counted. */
#ifndef HARNESS_SCHED_MODEL_IO_TIMERFD_H
#define HARNESS_SCHED_MODEL_IO_TIMERFD_H

#include <sys/timerfd.h>

int timerfd_make(clockid_t clock, int flags, const void *site);
int timerfd_set(int descriptor, int flags, const struct itimerspec *setting,
                struct itimerspec *before, const void *site);
int timerfd_get(int descriptor, struct itimerspec *setting);
void timerfd_note_closed(int descriptor);

#endif
