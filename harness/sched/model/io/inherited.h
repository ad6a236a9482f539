/* Tells the descriptors that lead to another of the run's processes from those that lead outside.
 */
#ifndef HARNESS_SCHED_MODEL_IO_INHERITED_H
#define HARNESS_SCHED_MODEL_IO_INHERITED_H

#include <stdbool.h>
#include <sys/stat.h>

/* In the first process, whose standard streams are the supervisor's. */
void note_supervisors_streams(void);
bool is_supervisors_stream(int descriptor);
/* In any later program. Pipes and local sockets were made by one of the run's processes. */
void note_inherited_descriptors(void);

void note_made_fifo(int folder, const char *path);
/* Whether one of several processes made it, presumably for the others. */
bool is_own_fifo(const struct stat *status);
/* The same, or a pipe that was opened through /dev/fd. */
bool is_own_pipe(int descriptor, const struct stat *status);

#endif
