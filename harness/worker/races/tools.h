/* What it takes to start a process under a race detector. An obstacle ends the worker. */
#ifndef HARNESS_WORKER_RACES_TOOLS_H
#define HARNESS_WORKER_RACES_TOOLS_H

#include <jansson.h>
#include <stdbool.h>

/*
 * Clang 14's runtime aborts when addresses are randomised too widely. Where randomisation cannot be
 * turned off, as in many containers, about one start in ten gets a layout that it can use.
 */
enum { MOST_TSAN_STARTS = 400 };

bool addresses_are_randomised(void);
/* Checks the machine, and sets the environment. */
void tsan_set_up(void);

/* Writes the suppressions into the request's scratch folder, where the reports will go too. */
void helgrind_set_up(const json_t *request);
/* The command that runs another, which ends with NULL, under helgrind. */
char *const *under_helgrind(char *const *command);
const char *helgrind_folder(void);

#endif
