#include "bench/bench.h"
#include "bench/measure.h"

#include <stdio.h>

#define POOL "run", "reference/pool"
#define ONE_RULE POOL, "--rule", "pool.destroy-is-final", "--jobs", "1"
#define PROGRAM(tasks) "exec", "--jobs", "1", "--schedules", "20", AS_JSON, "--", workload, tasks
#define ARGUMENTS(...) \
    (const char *const[]) { "lastcall", __VA_ARGS__, NULL }

enum { ROUNDS = 3 };

static const char workload[] = BUILD_DIR "/bench/tasks";

static void compare(const char *title, const char *const *base, const char *const *other) {
    double seconds[ROUNDS];
    double megabytes[ROUNDS];
    double time_ratios[ROUNDS];
    double memory_ratios[ROUNDS];
    for (size_t round = 0; round < ROUNDS; round++) {
        const measurement first = measure_lastcall(base);
        const measurement second = measure_lastcall(other);
        seconds[round] = first.took.wall;
        megabytes[round] = first.peak_megabytes;
        time_ratios[round] = second.took.wall / first.took.wall;
        memory_ratios[round] = second.peak_megabytes / first.peak_megabytes;
        json_decref(first.output);
        json_decref(second.output);
    }
    printf("%-42s %-7.2f %-7.1f %-22s %s\n", title, summarise(seconds, ROUNDS).median,
           summarise(megabytes, ROUNDS).median, with_spread(time_ratios, ROUNDS, 2),
           with_spread(memory_ratios, ROUNDS, 2));
}

void bench_scaling(void) {
    printf("Wall time, and the peak memory of the largest process. Median (middle half) of %d "
           "rounds.\n"
           "Tasks are those of the reference executor under 'lastcall exec'.\n\n",
           ROUNDS);
    printf("%-42s %-7s %-7s %-22s %s\n", "from, to", "s", "MB", "time ratio", "memory ratio");
    json_decref(MEASURE(ONE_RULE, "--schedules", "1", AS_JSON).output);
    compare("audit of reference/pool: 2 jobs, 1 job", ARGUMENTS(POOL, "--jobs", "2", AS_JSON),
            ARGUMENTS(POOL, "--jobs", "1", AS_JSON));
    compare("one rule: 1,000 schedules, 10,000",
            ARGUMENTS(ONE_RULE, "--schedules", "1000", AS_JSON),
            ARGUMENTS(ONE_RULE, "--schedules", "10000", AS_JSON));
    compare("20 schedules: 200 tasks, 2,000", ARGUMENTS(PROGRAM("200")),
            ARGUMENTS(PROGRAM("2000")));
    compare("20 schedules: 20,000 tasks, 200,000", ARGUMENTS(PROGRAM("20000")),
            ARGUMENTS(PROGRAM("200000")));
}
