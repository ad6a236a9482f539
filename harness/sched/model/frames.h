/*
 * Uses of a stack frame that has ended, in a program with hooks. It is sure of two cases: the
 * address lies below its thread's stack pointer, or it did, or lay in a frame that began, while the
 * user stood before that very use. A pointer that went stale earlier, into a frame that is in use
 * again, looks like a fresh one.
 */
#ifndef HARNESS_SCHED_MODEL_FRAMES_H
#define HARNESS_SCHED_MODEL_FRAMES_H

#include "harness/sched/turns/thread.h"

/* The stack pointer of the calling function's caller. */
#define CALLERS_STACK ((uintptr_t)__builtin_dwarf_cfa())

extern bool frames_are_watched;

/* Once the program's modules are known. */
void frames_begin(void);
void frames_add_thread(const thread *added);
/* A signal stack within a thread's own puts live frames below its stack pointer. */
void frames_note_signal_stack(const void *start);

/* An instrumented function begins, or ends. */
void frames_note_entry(uintptr_t stack, const void *return_address);
void frames_note_exit(uintptr_t stack);

void check_frame(const void *address, const char *use, uintptr_t stack);
/* Just after the step. `use` is a verb, such as "reads from". */
#define CHECK_FRAME(address, use) \
    (frames_are_watched ? check_frame(address, use, CALLERS_STACK) : (void)0)

#endif
