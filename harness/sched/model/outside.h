/* What the scheduler does not control: other processes, the kernel's timers, threads of libc's own.
 */
#ifndef HARNESS_SCHED_MODEL_OUTSIDE_H
#define HARNESS_SCHED_MODEL_OUTSIDE_H

#include "harness/sched/search/fairness.h"

extern const surroundings outside_world;

#endif
