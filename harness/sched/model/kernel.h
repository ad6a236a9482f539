/* What every part of the model needs in its dealings with the kernel. */
#ifndef HARNESS_SCHED_MODEL_KERNEL_H
#define HARNESS_SCHED_MODEL_KERNEL_H

#include "harness/sched/turns/modules.h"
#include "harness/sched/turns/turn.h"

#include <errno.h>

/* Sets errno and gives what a failed call of libc's returns. */
static inline int fail_with(int error) {
    errno = error;
    return -1;
}

/* Turns the kernel's form of a result into libc's. */
static inline long with_errno(long result) {
    return result < 0 && result > -4096 ? fail_with((int)-result) : result;
}

/* The calling thread, or NULL unless the target's own code made the call. */
static inline thread *thread_in_target(const void *site) {
    thread *const self = managed_thread();
    return self != NULL && is_target_code(site) ? self : NULL;
}

/* Waiting threads ask the kernel again only after this. */
void kernel_changed(void);
/* Whether the kernel's answer may have changed since `*seen`, which it updates. */
bool kernel_changed_since(uint64_t *seen);

/* A lock in shared memory has changed, which a thread of another process may be waiting for. */
static inline void shared_memory_changed(void) {
    if (sched.shares_memory) {
        kernel_changed();
    }
}

/* From now on a process outside the scheduler, or the kernel, may act in its own time. */
void note_company(void);
bool has_company(void);
/* Returns once every other thread of the process sleeps, so has noted any signal that it got. */
void let_signals_land(void);
/* The same for another process, whose threads may also stop or end. */
void await_rest_of(pid_t process);
/* Calls `visit` with each thread of the process, until it returns true. */
bool any_task(bool (*visit)(pid_t tid));
/* The same with the names in a folder under /proc. */
bool any_number_in(const char *path, bool (*visit)(int number));
/* The start of a file under /proc, as a text. It is empty if there is no such file. */
void read_proc(char *text, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
/* The letter by which /proc tells what a thread or process is doing, or 0 if it is gone. */
char state_of_task(pid_t tid);

/* As proc_pid_stat(5) numbers them. */
typedef enum stat_field {
    STAT_PARENT = 4,
    STAT_FAULTS_OF_CHILDREN = 11,
    STAT_THREADS = 20,
    STAT_EXIT_STATUS = 52
} stat_field;

/* -1 if the process is gone. */
long number_in_stat(pid_t process, stat_field wanted);

/* Ends the run without a verdict. `what` names the call. */
_Noreturn void refuse_call(const char *what);
/* A failure of this run might be the model's doing, for this reason. */
void cast_doubt(const char *reason);

#endif
