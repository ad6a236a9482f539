/* What the scheduler does not control: other processes, and what the kernel does in its own time.
 */
#ifndef HARNESS_SCHED_MODEL_PROCESSES_OUTSIDE_H
#define HARNESS_SCHED_MODEL_PROCESSES_OUTSIDE_H

#include "harness/sched/search/fairness.h"

extern const surroundings outside_world;

#endif
