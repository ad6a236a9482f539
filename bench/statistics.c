#include "bench/statistics.h"

#include <stdlib.h>
#include <time.h>

static double seconds_on(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

timing timing_now(void) {
    return (timing){seconds_on(CLOCK_MONOTONIC), seconds_on(CLOCK_PROCESS_CPUTIME_ID)};
}

timing timing_since(timing start) {
    const timing now = timing_now();
    return (timing){now.wall - start.wall, now.cpu - start.cpu};
}

static int compare(const void *one, const void *other) {
    const double left = *(const double *)one;
    const double right = *(const double *)other;
    return (left > right) - (left < right);
}

static double quantile(const double *sorted, size_t count, double share) {
    const double position = share * (double)(count - 1);
    const size_t below = (size_t)position;
    const size_t above = below + 1 < count ? below + 1 : below;
    return sorted[below] + (position - (double)below) * (sorted[above] - sorted[below]);
}

summary summarise(double *samples, size_t count) {
    qsort(samples, count, sizeof *samples, compare);
    return (summary){quantile(samples, count, 0.25), quantile(samples, count, 0.5),
                     quantile(samples, count, 0.75)};
}
