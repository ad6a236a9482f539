/* Waiting for signals. These need control, and return what the system call would. */
#ifndef HARNESS_SCHED_MODEL_SIGNALS_WAITING_H
#define HARNESS_SCHED_MODEL_SIGNALS_WAITING_H

#include "harness/sched/model/signals/state.h"

/* As sigsuspend, or with a NULL mask as pause. */
int await_handler(thread *self, const signal_set *mask, const void *site);
/* As sigtimedwait. */
int await_signal(thread *self, signal_set set, siginfo_t *details, const struct timespec *timeout,
                 const void *site);

#endif
