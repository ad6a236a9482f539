#ifndef HARNESS_RUNNER_COMMON_CLOCK_H
#define HARNESS_RUNNER_COMMON_CLOCK_H

#include <stdint.h>

/* Whoever waits for a deadline of awake_ms() must look at it this often. */
enum { CLOCK_TICK_MS = 200 };

uint64_t monotonic_ms(void);
/* Leaves out long gaps between its calls, so that Ctrl-Z brings no deadline nearer. Never 0. */
uint64_t awake_ms(void);

#endif
