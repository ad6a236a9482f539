/* Some of an executor's tasks, to be waited for together or collected one by one. */
#ifndef LCR_GROUP_H
#define LCR_GROUP_H

#include <lcr/executor.h>

LCR_BEGIN_DECLS

typedef struct lcr_group lcr_group;

/* With `keeps_results`, each task must be collected by lcr_group_next. NULL if memory is short. */
lcr_group *lcr_group_create(lcr_executor *executor, bool keeps_results);
/* Waits for its tasks, whatever interrupts come, and frees. No call may overlap it. Takes NULL. */
void lcr_group_destroy(lcr_group *group);

/* As lcr_executor_execute. A task has ended once its cleanup has. */
lcr_status lcr_group_execute(lcr_group *group, const lcr_task *task, lcr_deadline deadline);
/* LCR_OK once none of its tasks is left. */
lcr_status lcr_group_wait(lcr_group *group, lcr_deadline deadline);
/* Waits for the end of the oldest task that has not been collected, and gives its argument. */
lcr_status lcr_group_next(lcr_group *group, void **argument, lcr_deadline deadline);

LCR_END_DECLS

#endif
