/*
 * malloc and its kin. The target's own calls get the scheduler's heap, and the rest the real one.
 * A library that brings an allocator keeps it, and the heap only holds back what is freed.
 */
#ifndef HARNESS_SCHED_MODEL_ALLOCATOR_H
#define HARNESS_SCHED_MODEL_ALLOCATOR_H

#include "harness/sched/call.h"
#include "harness/sched/turns/thread.h"

void allocator_prepare(void);
void *allocate(call_kind kind, const char *name, size_t size, size_t alignment, const void *site);
void *reallocate(void *memory, size_t size, const void *site);
void release(void *memory, const void *site);
size_t usable_size(void *memory);

/* Whether a call from there is to get its memory from `allocate`, and not from libc's `malloc`. */
bool allocates_for(const void *site);
/* Whether a library other than libc has the real allocator. */
bool allocator_is_foreign(void);
/* operator new and delete call malloc and free, and this says for whom. NULL takes it back. */
void note_operator_call(const void *site);
/*
 * libc allocates as it starts or joins a thread, where the scheduler cannot switch. So this first
 * waits until no other thread is inside an allocator that is part of the program itself.
 */
void await_own_allocator(thread *self);

#endif
