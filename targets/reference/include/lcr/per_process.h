/* An executor for code that may fork, or exit at any time, such as a library's hidden pool. */
#ifndef LCR_PER_PROCESS_H
#define LCR_PER_PROCESS_H

#include <lcr/executor.h>

LCR_BEGIN_DECLS

/* Zero is its first state. The fields are private. */
typedef struct lcr_per_process {
    lcr_executor *executor;
    unsigned forks;
} lcr_per_process;

/*
 * The calling process's executor, made at the first call, or NULL if memory is short. It has a
 * daemon for each processor. A forked child gets a new one, with none of the tasks.
 */
lcr_executor *lcr_per_process_get(lcr_per_process *holder);
/* As lcr_executor_destroy, if this process has made one. No call may overlap it. */
void lcr_per_process_clear(lcr_per_process *holder);

LCR_END_DECLS

#endif
