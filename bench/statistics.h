/* Clocks and summaries that the benchmarks share. */
#ifndef BENCH_STATISTICS_H
#define BENCH_STATISTICS_H

#include <stddef.h>

/* Seconds. CPU time is that of all the process's threads, and suffers less from other load. */
typedef struct timing {
    double wall, cpu;
} timing;

timing timing_now(void);
timing timing_since(timing start);

/* The spread is the middle half of the samples. */
typedef struct summary {
    double lower_quartile, median, upper_quartile;
} summary;

/* Sorts the samples, of which there is at least one. */
summary summarise(double *samples, size_t count);

#endif
