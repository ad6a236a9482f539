/*
 * The janitor is a process in a session of its own. It makes the scratch folder, and when lastcall
 * ends in any way, SIGKILL included, it ends lastcall's children and removes the folder.
 */
#ifndef HARNESS_RUNNER_COMMON_JANITOR_H
#define HARNESS_RUNNER_COMMON_JANITOR_H

#include <sys/types.h>

/* The first call starts the janitor. */
const char *scratch_folder(void);
/* A path in the scratch folder that no other call returns. The caller frees it. */
char *scratch_path(const char *suffix);

/* A child calls this before it execs, so that there is no moment at which it could be missed. */
void janitor_watch(pid_t child);
/* Call this before reaping the child, while its id cannot be reused. */
void janitor_forget(pid_t child);

/* Kills every process in the session that this child of ours leads or led. */
void kill_session(pid_t leader);

#endif
