/*
 * Blocking system calls that libc adds nothing to: file locks, message queues, System V semaphores,
 * kernel AIO and the splice family. Each takes the call's number and arguments, and returns what
 * libc's `syscall` would. All need control.
 */
#ifndef HARNESS_SCHED_MODEL_IO_KERNEL_WAITS_H
#define HARNESS_SCHED_MODEL_IO_KERNEL_WAITS_H

#include "harness/sched/turns/thread.h"

long lock_whole_file(thread *self, long number, const long *with, const void *site);
/* fcntl, which also duplicates descriptors and asks for signals. */
long control_file(thread *self, long number, const long *with, const void *site);
long use_posix_queue(thread *self, long number, const long *with, const void *site);
long use_system_v_queue(thread *self, long number, const long *with, const void *site);
long use_system_v_semaphores(thread *self, long number, const long *with, const void *site);
long control_system_v_semaphores(thread *self, long number, const long *with, const void *site);
long await_kernel_aio(thread *self, long number, const long *with, const void *site);
long move_between_files(thread *self, long number, const long *with, const void *site);

#endif
