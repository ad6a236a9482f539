/* Sending signals within the process. These need control, and return an error number. */
#ifndef HARNESS_SCHED_MODEL_SIGNALS_SENDING_H
#define HARNESS_SCHED_MODEL_SIGNALS_SENDING_H

#include "harness/sched/model/signals/state.h"

/* What the kernel would tell of a signal that this process sends. */
siginfo_t signal_details(int number, int code, union sigval value);

int signal_thread(thread *self, thread *receiver, const siginfo_t *details, const void *site);
/* As rt_tgsigqueueinfo. A `process` of 0 is any, as for tkill. */
int signal_task(thread *self, pid_t process, pid_t tid, const siginfo_t *details, const void *site);
/* As kill or rt_sigqueueinfo, by the code in the details. */
int signal_process(thread *self, pid_t process, const siginfo_t *details, const void *site);

/* On behalf of a timer. A NULL receiver is the process. False if the signal was dropped. */
bool signal_from_kernel(thread *receiver, const siginfo_t *details);
/* As kill from the supervisor. Of the threads that Linux might pick, `favoured` gets it. */
void signal_from_outside(const thread *favoured, int number);

#endif
