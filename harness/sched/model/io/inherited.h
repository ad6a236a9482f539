/* What a new program finds out about the descriptors that it starts with. */
#ifndef HARNESS_SCHED_MODEL_IO_INHERITED_H
#define HARNESS_SCHED_MODEL_IO_INHERITED_H

#include <stdbool.h>

/* In the first process, whose standard streams are the supervisor's. */
void note_supervisors_streams(void);
bool is_supervisors_stream(int descriptor);
/* In any later program. Pipes and local sockets were made by one of the run's processes. */
void note_inherited_descriptors(void);

#endif
