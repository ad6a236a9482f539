/*
 * Has the kernel hand over each system call that code outside the harness makes: those inside
 * libc, such as stdio's, and inline ones, such as libgomp's.
 */
#ifndef HARNESS_SCHED_ENTRY_TRAP_H
#define HARNESS_SCHED_ENTRY_TRAP_H

#include <stdbool.h>

/* False where the machine or the kernel cannot. A wait in such a call is then inconclusive. */
bool traps_install(void);

#endif
