/*
 * The target's heap. Freed blocks are filled with a pattern and kept aside until the run ends, so a
 * late use shows. Addresses depend only on the order of the target's calls, so runs replay.
 */
#ifndef HARNESS_SCHED_WATCH_HEAP_H
#define HARNESS_SCHED_WATCH_HEAP_H

#include "harness/sched/scheduler.h"

enum { FREED_BYTE = 0xdd };

void heap_prepare(void);
/* Held across a fork. */
void heap_lock(void);
void heap_unlock(void);
bool heap_owns(const void *address);
/* NULL if the block is too large for this heap. */
void *heap_allocate(size_t size, size_t alignment, int fill, const void *site);
void heap_free(void *memory, const void *site);
size_t heap_size_of(const void *memory);
bool heap_is_freed(const void *address);
/* Ends the run if the address lies in a freed block. `use` is a verb, such as "reads". */
void heap_check_use(const void *address, const char *use);
void heap_end_run(bool recycle);
void heap_count(resource_use *use);

#endif
