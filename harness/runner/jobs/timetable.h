/* What --time means for the workers. All times are those of awake_ms(). */
#ifndef HARNESS_RUNNER_JOBS_TIMETABLE_H
#define HARNESS_RUNNER_JOBS_TIMETABLE_H

#include <stdint.h>

/* Without --time it is all zero. */
typedef struct timetable {
    uint64_t search_ends_ms;
    uint64_t last_start_ms; /* a job that starts in this overtime still makes a few runs */
    uint64_t last_end_ms;   /* workers have until then to shrink and tell what they found */
} timetable;

timetable timetable_from_now(uint64_t time_ms);

#endif
