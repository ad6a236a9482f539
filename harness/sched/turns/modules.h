/* Whose code an address belongs to. */
#ifndef HARNESS_SCHED_TURNS_MODULES_H
#define HARNESS_SCHED_TURNS_MODULES_H

#include <stdbool.h>

void modules_prepare(void);
/* Whether the code is neither the harness's nor the C library's own. */
bool is_target_code(const void *address);
/* Whether it is the target's, and was compiled without hooks on its memory accesses. */
bool is_unhooked_code(const void *address);

#endif
