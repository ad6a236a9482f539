/*
 * The target's heap. Freed blocks are filled with a pattern and kept aside until the run ends, so a
 * late use shows. Addresses depend only on the order of the target's calls, so runs replay.
 */
#ifndef HARNESS_SCHED_WATCH_HEAP_H
#define HARNESS_SCHED_WATCH_HEAP_H

#include "harness/sched/scheduler.h"

enum { FREED_BYTE = 0xdd };

void heap_prepare(void);
/* No check will see the target's heap, for this reason. */
void heap_note_unwatched(const char *reason);
void heap_begin(void);
/* Held across a fork. */
void heap_lock(void);
void heap_unlock(void);

bool heap_owns(const void *address);
/* NULL if the heap cannot grow. The alignment is a power of two, or 0. */
void *heap_allocate(size_t size, size_t alignment, int fill, const void *site);
_Noreturn void stop_without_heap(void);
void heap_free(void *memory, const void *site);
/* Treats a block of another allocator as freed, and hands it to `give_back` only later. */
void heap_hold_back(void *memory, size_t size, void (*give_back)(void *), const void *site);
size_t heap_size_of(const void *memory);

bool heap_is_freed(const void *address);
/* Ends the run if the address lies in a freed block. `use` is a verb, such as "reads". */
void heap_check_use(const void *address, const char *use);
/* The same, for an address that cannot be read. */
void heap_check_fault(const void *address);
void heap_end_run(bool recycle);
void heap_count(resource_use *use);

#endif
