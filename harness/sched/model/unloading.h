/* dlclose, after which a thread may still be in the code that it took away. */
#ifndef HARNESS_SCHED_MODEL_UNLOADING_H
#define HARNESS_SCHED_MODEL_UNLOADING_H

int unload_library(void *library, const void *site);

#endif
