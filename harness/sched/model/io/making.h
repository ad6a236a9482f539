/* Making and closing descriptors. The entry points make the real calls in between. */
#ifndef HARNESS_SCHED_MODEL_IO_MAKING_H
#define HARNESS_SCHED_MODEL_IO_MAKING_H

#include "harness/sched/model/kernel.h"

#include <signal.h>

/* Takes the step of making a descriptor. False, with errno set, if a fault refuses it. */
bool may_make_descriptor(const char *name, const void *site);
/* Each takes what the real call returned, and returns that. */
int note_pair(int status, const int pair[2], const void *site);
int note_socket(int made, int domain, const void *site);
int note_signal_descriptor(int made, const void *site);
/* For dup2 and its kin, which close what had the number. */
int note_replacement(int descriptor, int copy, const void *site);

int close_descriptor(int descriptor, const void *site);
/* After close_range. */
void note_closed_range(unsigned first, unsigned last);

#endif
