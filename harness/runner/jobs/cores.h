/* The processor's cores: how many lastcall may use, and which job keeps to which. */
#ifndef HARNESS_RUNNER_JOBS_CORES_H
#define HARNESS_RUNNER_JOBS_CORES_H

#include <stddef.h>

enum { ANY_CORE = -1 };

/* The cores that affinity and the control group's quota leave to lastcall. */
unsigned usable_cores(void);

/*
 * The core with the fewest claims. Controlled runs keep to one core, so the kernel cannot part two
 * that meet. With cores to spare it is ANY_CORE, as the kernel knows which of them others use.
 */
int core_claim(size_t jobs_at_once);
void core_release(int core);

#endif
