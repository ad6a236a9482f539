/* Whose code an address belongs to. */
#ifndef HARNESS_SCHED_TURNS_MODULES_H
#define HARNESS_SCHED_TURNS_MODULES_H

#include "harness/sched/record.h"

void modules_prepare(void);
/* The library that holds this function is an allocator, and so counts as the system's. */
void modules_note_allocator(const void *function);
/* Whether some code puts trampolines on the stack, as nested functions do. */
bool modules_run_their_stacks(void);
bool modules_have_hooks(void);
/* Whether a program with hooks runs code on stacks of its own making. */
bool modules_switch_stacks(void);
struct dl_phdr_info;
/* Of those that are loaded and have these flags, such as PF_X. */
address_range range_of_segments(const struct dl_phdr_info *module, unsigned flags);
address_range harness_range(void);
bool is_harness_code(const void *address);
/* Whether it is in ThreadSanitizer's library, which counts as the harness's code too. */
bool is_sanitizer_code(const void *address);
bool is_libc_code(const void *address);
bool is_loader_code(const void *address);

extern address_range allocator_range;

static inline bool is_allocator_code(const void *address) {
    return (uintptr_t)address - allocator_range.start < allocator_range.end - allocator_range.start;
}

/* Whether the code is neither the harness's nor the C library's own. */
bool is_target_code(const void *address);
/* Whether it is the target's, and was compiled without hooks on its memory accesses. */
bool is_unhooked_code(const void *address);

#endif
