/*
 * Code addresses that mean the same in every process, and after their library is unloaded: the
 * number of a file in the record, and an offset in it. All of this needs control.
 */
#ifndef HARNESS_SCHED_TURNS_PLACES_H
#define HARNESS_SCHED_TURNS_PLACES_H

#include "harness/sched/scheduler.h"

typedef struct mapped_module {
    address_range range;
    address_range code;
    uintptr_t bias;
    const char *path;
    unsigned number; /* 0 until it is in the record */
    /* Once it is unloaded. */
    unsigned unloaded_by;
    const void *unloaded_at;
} mapped_module;

/* Learns what is loaded now. This takes the loader's lock, which a parked thread may hold. */
void places_survey(void);
void place_stack(backtrace_frames *stack);

/*
 * Around dlclose. What has gone is kept from being mapped again, and its code reads as zeros, at
 * which an unwinder stops. True if anything has.
 */
void places_before_unloading(void);
bool places_after_unloading(const void *site);
/* NULL unless the address is in one of the latest modules that were unloaded. */
const mapped_module *unloaded_module_at(const void *address);

#endif
