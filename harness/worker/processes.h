/* What /proc tells the supervisor about the processes that run a target. */
#ifndef HARNESS_WORKER_PROCESSES_H
#define HARNESS_WORKER_PROCESSES_H

#include "base/macros.h"

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* Visitors return true to end the walk. */
typedef bool visitor(pid_t process, pid_t tid, void *state);

/* The text is empty if there is no such file. */
void read_start(char *text, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
bool any_descendant_thread(visitor *visit, void *state);
bool is_thread_running(pid_t process, pid_t tid);
bool is_any_thread_running(pid_t process);
bool is_any_thread_alive(pid_t process);
/* Whether another process lives, or a thread is in a timed call that no interposer reports. */
bool awaits_outside(pid_t executor);
int64_t resident_mib_of(pid_t process);
/* Of all this process's descendants together, which takes much longer to learn. */
int64_t resident_mib_of_children(void);
void kill_children(void);
/* Also reaps them. */
void end_children(void);

#endif
