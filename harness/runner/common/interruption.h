/* SIGINT, SIGTERM and SIGHUP, which ask lastcall to stop but leave it time to write its reports. */
#ifndef HARNESS_RUNNER_COMMON_INTERRUPTION_H
#define HARNESS_RUNNER_COMMON_INTERRUPTION_H

#include <stdbool.h>
#include <stdint.h>

/* Call this before starting a child. Until then those signals end lastcall at once. */
void catch_interruptions(void);
bool was_interrupted(void);
_Noreturn void die_interrupted(void);

/* Returns when a child may have ended, at an interruption, or after the timeout. */
void await_change(uint64_t timeout_ms);

#endif
