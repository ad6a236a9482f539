/* The system calls that the model knows, in a table for each area. Any other goes to the kernel. */
#ifndef HARNESS_SCHED_ENTRY_NUMBERED_NUMBERED_H
#define HARNESS_SCHED_ENTRY_NUMBERED_NUMBERED_H

#include "harness/sched/entry/entry.h"

typedef enum step_rule {
    STEP_UNLESS_LIBCS, /* libc also makes it for its own ends */
    STEP_ALWAYS,
    STEP_IN_LOOPS /* it is a step only among many such calls in a row */
} step_rule;

/* Returns what libc's `syscall` would. */
typedef long call_performer(thread *self, long number, const long *with, const void *site);

typedef struct numbered_call {
    call_performer *perform;
    step_rule is_step;
    unsigned follows; /* the arguments that are addresses which the model reads or writes */
} numbered_call;

typedef struct numbered_area {
    const numbered_call *calls; /* by number */
    size_t count;
} numbered_area;

extern const numbered_area descriptor_calls, signal_calls, time_calls, process_calls;

call_performer pass_to_kernel;

/* Begins a performer. Each uses only some of the parameters. */
#define UNUSED __attribute__((unused))
#define PERFORMER(name)                                                                \
    static long name(UNUSED thread *self, UNUSED long number, UNUSED const long *with, \
                     UNUSED const void *site)

#define AT(index) (1U << (index))
#define INT(index) ((int)with[index])
#define SIZE(index) ((size_t)with[index])
#define POINTER(index) ((void *)with[index])
#define IN_KERNEL with_errno(raw_syscall(number, with))

#endif
