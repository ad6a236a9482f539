#include "base/macros.h"
#include "bench/bench.h"
#include "bench/measure.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define MOST_SCHEDULES "5000"
#define MOST_NATIVE_TIME "2s"

enum { SEEDS = 20, MOST_TWINS = 256 };

typedef struct twin {
    const char *name;
    const char *rule;
} twin;

typedef struct search {
    summary runs;
    double seconds;
    unsigned seeds;
    unsigned misses;
} search;

static bool met_a_failure(const json_t *result) {
    const char *verdict = json_string_value(json_object_get(result, "verdict"));
    return verdict != NULL && strcmp(verdict, "pass") != 0 && strcmp(verdict, "skip") != 0;
}

/* Once most seeds have missed, the median is known to lie beyond the cap, and the rest are left. */
static search search_with(twin subject, const char *option, const char *value,
                          const char *cap_option, const char *cap) {
    double runs[SEEDS];
    double seconds[SEEDS];
    search made = {0};
    for (; made.seeds < SEEDS && made.misses <= SEEDS / 2; made.seeds++) {
        char seed[16];
        snprintf(seed, sizeof seed, "%u", made.seeds + 1);
        const measurement run =
            MEASURE("run", subject.name, "--rule", subject.rule, "--fault", "none", "--seed", seed,
                    option, value, cap_option, cap, AS_JSON);
        const json_t *result = result_for(&run, subject.rule);
        runs[made.seeds] = number_at(result, "schedules");
        seconds[made.seeds] = number_at(result, "seconds");
        made.misses += !met_a_failure(result);
        json_decref(run.output);
    }
    made.runs = summarise(runs, made.seeds);
    made.seconds = summarise(seconds, made.seeds).median;
    return made;
}

static void print_search(const search *made) {
    char text[64];
    const int length =
        snprintf(text, sizeof text, "%s%.0f %.2fs", made->misses * 2 >= made->seeds ? ">" : "",
                 made->runs.median, made->seconds);
    if (made->misses > 0) {
        snprintf(text + length, sizeof text - (size_t)length, " %u/%u", made->misses, made->seeds);
    }
    printf(" %-18s", text);
}

/* Its smallest witness still has a thread stopped at a point where it could have gone on. */
static bool needs_preemption(twin subject) {
    const measurement run = MEASURE("run", subject.name, "--rule", subject.rule, "--fault", "none",
                                    "--quiet", "--json", "-");
    const json_t *witnesses = json_object_get(result_for(&run, subject.rule), "witnesses");
    const bool needs = number_at(json_array_get(witnesses, 0), "preemptions") > 0;
    json_decref(run.output);
    return needs;
}

static double compare_on(twin subject) {
    static const char *const strategies[] = {"random", "pct", "pos", "delay"};
    printf("%-42s", subject.name + strlen("broken/"));
    const search mixed = search_with(subject, "--lane", "sim", "--schedules", MOST_SCHEDULES);
    print_search(&mixed);
    for (size_t i = 0; i < COUNT_OF(strategies); i++) {
        const search single =
            search_with(subject, "--strategy", strategies[i], "--schedules", MOST_SCHEDULES);
        print_search(&single);
    }
    const search native = search_with(subject, "--lane", "native", "--time", MOST_NATIVE_TIME);
    print_search(&native);
    const double ratio = native.runs.median / mixed.runs.median;
    printf(" %s%.0f\n", native.misses * 2 >= native.seeds ? ">" : "", ratio);
    return ratio;
}

void bench_finding(void) {
    printf(
        "Broken pools whose smallest witness needs a preemption and no fault. Each cell has the\n"
        "median runs and seconds to the first failure over %d seeds, and then any misses. Seconds\n"
        "include confirming it. A search ends after " MOST_SCHEDULES
        " schedules a scenario, or on the\n"
        "native lane after " MOST_NATIVE_TIME
        ". '>' marks a median beyond that: the ratio is then a lower bound.\n\n",
        SEEDS);
    printf("%-42s %-18s %-18s %-18s %-18s %-18s %-18s %s\n", "target", "default mix", "random",
           "pct", "pos", "delay", "native", "native : mix");
    const measurement list = MEASURE("list", "targets", "--json");
    const json_t *targets = json_object_get(list.output, "targets");
    double ratios[MOST_TWINS];
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(targets) && count < MOST_TWINS; i++) {
        const json_t *target = json_array_get(targets, i);
        const twin subject = {
            json_string_value(json_object_get(target, "name")),
            json_string_value(json_array_get(json_object_get(target, "breaks"), 0))};
        const bool is_plain = json_array_size(json_object_get(target, "faults")) +
                                  json_array_size(json_object_get(target, "lanes")) ==
                              0;
        if (subject.rule != NULL && strncmp(subject.rule, "pool.", 5) == 0 && is_plain &&
            needs_preemption(subject)) {
            ratios[count++] = compare_on(subject);
        }
    }
    if (count > 0) {
        printf("\nNative runs for each controlled one, over %zu targets: %s\n", count,
               with_spread(ratios, count, 0));
    }
    json_decref(list.output);
}
