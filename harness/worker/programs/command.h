/* The user's shell commands. They run in the run's folder, with no scheduler and no faults. */
#ifndef HARNESS_WORKER_PROGRAMS_COMMAND_H
#define HARNESS_WORKER_PROGRAMS_COMMAND_H

#include <stdbool.h>
#include <sys/types.h>

typedef struct command {
    const char *option; /* that gave it, without its dashes */
    const char *text;
    const char *variable; /* NAME=VALUE for its environment, or NULL */
} command;

pid_t command_start(const command *given);
/* False if it met a limit and was ended. If that was the search's time, the session was cut. */
bool command_run(const command *given, int *status);
/* The end of what it printed last. The text lasts until the next call. */
const char *command_output(const command *given);
/* Such as "exited with status 1". The text lasts until the next call. */
const char *ending_in_words(int status);
/* Whether the shell says that it found nothing to run. */
bool is_unrunnable(int status);
/* Answers the request with an error that quotes the command and its output. */
_Noreturn void refuse_command(const command *given, int status);

#endif
