/* Decides whether `lastcall exec` can get its scheduler into a program. */
#ifndef HARNESS_RUNNER_TARGETS_PROGRAM_H
#define HARNESS_RUNNER_TARGETS_PROGRAM_H

/* Returns the program's absolute path, which the caller frees, or exits with the reason. */
char *program_locate(const char *name);

#endif
