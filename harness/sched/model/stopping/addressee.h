/*
 * The process that gets the stop signal. That is the first, unless it has left a daemon behind, or
 * is a wrapper that would only die while its child heeds the signal.
 */
#ifndef HARNESS_SCHED_MODEL_STOPPING_ADDRESSEE_H
#define HARNESS_SCHED_MODEL_STOPPING_ADDRESSEE_H

#include "harness/sched/turns/members.h"

/* Runs the errand in each of the program's processes in turn, on the one parcel. */
void in_each_process(void (*errand)(void *parcel), void *parcel, size_t size);
/* Whether this process would do something else than die of the signal. */
bool heeds_stop_signal(void);

/* The first call picks the process. `self` is NULL at a rest. */
void send_to_addressee(const thread *self);
/* Whether a signal has been sent, and the process that got it is still there. */
bool addressee_lives(void);
/* For that process, once it has ended with this wait status. True if the run is to end with it. */
bool takes_run_with_it(const member *gone, int status);
/* Has the wrapper die as if it had got the signal too. */
_Noreturn void end_wrapper(void);

#endif
