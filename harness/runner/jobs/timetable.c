#include "harness/runner/jobs/timetable.h"

#include "harness/runner/common/clock.h"

#include <sys/param.h>

enum { LEAST_TO_START_MS = 2000, LEAST_TO_END_MS = 10000 };

timetable timetable_from_now(uint64_t time_ms) {
    if (time_ms == 0) {
        return (timetable){0};
    }
    const uint64_t end = awake_ms() + time_ms;
    return (timetable){.search_ends_ms = end,
                       .last_start_ms = end + MAX(LEAST_TO_START_MS, time_ms / 20),
                       .last_end_ms = end + MAX(LEAST_TO_END_MS, time_ms / 10)};
}
