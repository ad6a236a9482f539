/* Futexes, through which GLib, oneTBB, Qt, libgomp, Rust and libc itself wait. */
#ifndef HARNESS_SCHED_MODEL_LOCKS_FUTEX_H
#define HARNESS_SCHED_MODEL_LOCKS_FUTEX_H

#include "harness/sched/turns/thread.h"

/* Takes the arguments of the system call, and returns what libc's `syscall` would. */
long futex_call(thread *self, const long *arguments, const void *site);

/* Wakes up to `count` threads of this process, and returns how many. */
unsigned wake_by_bits(const void *word, unsigned count, uint32_t bits);

/*
 * libc makes its own deadlines from the real clock. While this is set, the one that it hands to a
 * futex is the target's instead.
 */
extern _Thread_local bool libc_has_virtual_deadline;

#endif
