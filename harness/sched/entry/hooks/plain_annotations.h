#ifndef HARNESS_SCHED_ENTRY_HOOKS_PLAIN_ANNOTATIONS_H
#define HARNESS_SCHED_ENTRY_HOOKS_PLAIN_ANNOTATIONS_H

/* How many regions this thread is in whose accesses the target has declared to be no races. */
extern _Thread_local unsigned ignoring_depth __attribute__((visibility("hidden")));

#endif
