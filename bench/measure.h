/* Runs the lastcall command and measures it, with all the processes that it starts. */
#ifndef BENCH_MEASURE_H
#define BENCH_MEASURE_H

#include "bench/statistics.h"

#include <jansson.h>

typedef struct measurement {
    timing took;
    double peak_megabytes; /* of the largest process */
    json_t *output;        /* what it printed, which the caller releases */
} measurement;

/* The arguments must make it print JSON. Anything else ends the benchmark. */
measurement measure_lastcall(const char *const *arguments);
#define MEASURE(...) measure_lastcall((const char *const[]){"lastcall", __VA_ARGS__, NULL})
/* The options that turn `run` or `exec` into a plain search that prints JSON. */
#define AS_JSON "--quiet", "--no-shrink", "--json", "-"

const json_t *result_for(const measurement *made, const char *rule);
double number_at(const json_t *object, const char *key);
/* "MEDIAN (LOWER-UPPER)". The text lasts for the next few calls. */
const char *with_spread(double *samples, size_t count, int decimals);

#endif
