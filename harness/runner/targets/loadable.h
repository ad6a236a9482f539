/* Libraries and programs on file systems that are mounted noexec, from which no code loads. */
#ifndef HARNESS_RUNNER_TARGETS_LOADABLE_H
#define HARNESS_RUNNER_TARGETS_LOADABLE_H

/* Exits with the cause if the user's own file lies on one. */
void require_loadable(const char *path);
/* A path from which a library that lastcall built does load: its own, or a copy's. Or it exits. */
char *loadable_product(const char *path);

#endif
