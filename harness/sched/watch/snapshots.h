/* Where each thread stands when a run, or a child process, ends badly. */
#ifndef HARNESS_SCHED_WATCH_SNAPSHOTS_H
#define HARNESS_SCHED_WATCH_SNAPSHOTS_H

#include "harness/sched/turns/thread.h"

/* Adds this process's threads. With `for_good`, each stands still afterwards. */
void snapshot_own_threads(run_stop *stop, bool for_good);
/* Adds those of all processes to the record's stop. */
void snapshot_all_threads(void);

#endif
