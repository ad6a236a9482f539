/* Linked to a pool with --wrap=lc_task_run, this runs the errand with each task. */
#include "errand.h"

void __real_lc_task_run(void *task);
void __wrap_lc_task_run(void *task);

void __wrap_lc_task_run(void *task) {
    __real_lc_task_run(task);
    errand();
}
