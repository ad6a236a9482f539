/*
 * Exit takes real time, in which a sleeping thread may wake to find its data destroyed. Virtual
 * time would hide that, so some runs let the next timeout pass before the process ends.
 */
#ifndef HARNESS_SCHED_MODEL_PROCESSES_OVERTIME_H
#define HARNESS_SCHED_MODEL_PROCESSES_OVERTIME_H

#include "harness/sched/turns/thread.h"

void offer_overtime(thread *self, const void *site);

extern bool is_in_overtime;
/* Overtime is over as soon as a thread is about to do what could be seen outside. */
void check_call_in_overtime(long number);
/* For such a thread. In overtime it does not return. */
void end_overtime(void);

#endif
