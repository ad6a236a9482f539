#include "base/macros.h"
#include "bench/bench.h"
#include "bench/measure.h"

#include <stdio.h>

#define RULE "pool.destroy-is-final"
#define SCHEDULES "500"

enum { ROUNDS = 5 };

/* Schedules for each second of CPU and of wall time. */
static timing rate_of(const char *target, const char *lane) {
    const measurement made = MEASURE("run", target, "--rule", RULE, "--lane", lane, "--fault",
                                     "none", "--jobs", "1", "--schedules", SCHEDULES, AS_JSON);
    const double schedules = number_at(result_for(&made, RULE), "schedules");
    json_decref(made.output);
    return (timing){schedules / made.took.wall, schedules / made.took.cpu};
}

void bench_rate(void) {
    static const char *const targets[] = {"glib", "htslib", "reference/pool"};
    printf(
        "The scenarios of " RULE ", " SCHEDULES " schedules each, one job, no faults.\n"
        "Median (middle half) of %d rounds, in which the two lanes take turns. A core's second is\n"
        "CPU time, so the real sleeps of the native lane do not count against it.\n\n",
        ROUNDS);
    printf("%-16s %-22s %-22s %-20s %s\n", "target", "sim /core-second", "native /core-second",
           "sim : native", "by wall time");
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        double sim[ROUNDS];
        double native[ROUNDS];
        double by_cpu[ROUNDS];
        double by_wall[ROUNDS];
        json_decref(MEASURE("run", targets[i], "--rule", RULE, "--lane", "sim,native",
                            "--schedules", "1", AS_JSON)
                        .output);
        for (size_t round = 0; round < ROUNDS; round++) {
            const timing controlled = rate_of(targets[i], "sim");
            const timing uncontrolled = rate_of(targets[i], "native");
            sim[round] = controlled.cpu;
            native[round] = uncontrolled.cpu;
            by_cpu[round] = controlled.cpu / uncontrolled.cpu;
            by_wall[round] = controlled.wall / uncontrolled.wall;
        }
        printf("%-16s %-22s %-22s %-20s %s\n", targets[i], with_spread(sim, ROUNDS, 0),
               with_spread(native, ROUNDS, 0), with_spread(by_cpu, ROUNDS, 2),
               with_spread(by_wall, ROUNDS, 2));
    }
}
