/* What comes before and after each run of a program: its folder, streams, commands and checks. */
#ifndef HARNESS_WORKER_PROGRAMS_STAGE_H
#define HARNESS_WORKER_PROGRAMS_STAGE_H

#include <jansson.h>
#include <stdbool.h>

/* False if the search's time ran out meanwhile. */
bool stage_prepare(void);
/* In the process that is about to become the program. */
void stage_enter(void);
/* The first process's wait status, or that of another which was stopped in its place. */
int status_of_run(int status);
/* Whether a fault accounts for this wait status, which is not 0. */
bool is_excused_ending(int status);
/* After a run that nothing else has failed, checks what it left. */
void stage_conclude(int status);
/* After the last run. Adds to the answer what the user should know of the folder. */
void stage_close(json_t *answer);

#endif
