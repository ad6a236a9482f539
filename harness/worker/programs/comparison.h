/* --same-output: holds what a run printed and left against what an undisturbed run did. */
#ifndef HARNESS_WORKER_PROGRAMS_COMPARISON_H
#define HARNESS_WORKER_PROGRAMS_COMPARISON_H

#include <stdbool.h>

/* The first call makes the undisturbed runs. */
void comparison_prepare(void);
bool is_taking_reference(void);
/* After a run that exited with status 0. `printed` holds its standard output, unless it is -1. */
void compare_output(int printed);
/* Why runs cannot be compared, or NULL. */
const char *obstacle_to_comparison(void);
unsigned comparisons_made(void);

#endif
