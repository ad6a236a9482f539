/* Waiting threads ask the kernel again only after something that could change its answer. */
#ifndef HARNESS_SCHED_MODEL_KERNEL_H
#define HARNESS_SCHED_MODEL_KERNEL_H

#include <stdbool.h>
#include <stdint.h>

void descriptors_changed(void);
/* Whether the kernel's answer may have changed since `*seen`, which it updates. */
bool descriptors_changed_since(uint64_t *seen);

#endif
