/* Processes whose new program does not load lastcall's library. They run on real time. */
#ifndef HARNESS_SCHED_MODEL_PROCESSES_ESCAPES_H
#define HARNESS_SCHED_MODEL_PROCESSES_ESCAPES_H

#include "harness/sched/turns/members.h"

/* For one that is loading. After a true answer it can no longer come under the scheduler. */
bool has_escaped(const member *loader);
/* For one that has escaped, or has ended while it was loading. */
void note_escape(const member *gone);
bool any_escape_is_open(void);
bool any_escapee_lives(void);

#endif
