/* The keeper of the --client command: a process that lets it run only when the program says so. */
#ifndef HARNESS_WORKER_PROGRAMS_CLIENT_H
#define HARNESS_WORKER_PROGRAMS_CLIENT_H

#include "harness/worker/programs/command.h"

command client_command(void);
/* Before each run. The keeper ends with the run's other processes. */
void client_prepare(void);
/* Once the program has ended, gives the client a moment to note that. */
void client_finish(void);

#endif
