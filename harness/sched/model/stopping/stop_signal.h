/* Offers a whole program's steps and rests to the fault stop-signal, and holds it to its limit. */
#ifndef HARNESS_SCHED_MODEL_STOPPING_STOP_SIGNAL_H
#define HARNESS_SCHED_MODEL_STOPPING_STOP_SIGNAL_H

#include "harness/sched/search/fairness.h"

/* Adds whoever sends the signal, and the client, to the world outside. */
const surroundings *with_stop_signal(const surroundings *outside);
void stop_signal_begin(void);

#endif
