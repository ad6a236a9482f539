/* How many runs each search takes to the first failure, on defects that need a preemption. */
#include "base/macros.h"
#include "bench/bench.h"
#include "bench/measure.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define MOST_SCHEDULES "5000"
#define MOST_NATIVE_TIME "5s"

enum {
    SEEDS = 20,
    MOST_TWINS = 256,
    /* What the native lane spends on a scenario by default. */
    MOST_RUNS_IF_COMMON = 100
};

typedef struct twin {
    const char *name;
    const char *rule;
} twin;

typedef struct search {
    double runs; /* the median, like `seconds` */
    double seconds;
    unsigned seeds;
    unsigned misses;
    unsigned early_finds; /* within the method's `common_runs` */
} search;

typedef struct method {
    const char *option, *value;
    const char *cap_option, *cap;
    unsigned common_runs; /* the seeds end once most have found it within so many */
} method;

static const method native = {"--lane", "native", "--time", MOST_NATIVE_TIME, MOST_RUNS_IF_COMMON};
static const method default_mix = {"--lane", "sim", "--schedules", MOST_SCHEDULES, 0};
static const char *const strategies[] = {"random", "pct", "pos", "delay"};

/* A native failure that did not come back is inconclusive, and still counts as found. */
static bool met_a_failure(const json_t *result) {
    const char *message = json_string_value(json_object_get(result, "message"));
    return json_is_string(json_object_get(result, "replay")) ||
           (message != NULL && strstr(message, "did not come back") != NULL);
}

/* Once most seeds have missed, the median is known to lie beyond the cap, and the rest are left. */
static search search_with(twin subject, method used) {
    double runs[SEEDS];
    double seconds[SEEDS];
    search made = {0};
    for (; made.seeds < SEEDS && made.misses <= SEEDS / 2 && made.early_finds <= SEEDS / 2;
         made.seeds++) {
        char seed[16];
        snprintf(seed, sizeof seed, "%u", made.seeds + 1);
        const measurement run =
            MEASURE("run", subject.name, "--rule", subject.rule, "--fail-fast", "--fault", "none",
                    "--seed", seed, used.option, used.value, used.cap_option, used.cap, AS_JSON);
        const json_t *result = result_for(&run, subject.rule);
        runs[made.seeds] = number_at(result, "schedules");
        seconds[made.seeds] = number_at(result, "seconds");
        made.misses += !met_a_failure(result);
        made.early_finds += met_a_failure(result) && runs[made.seeds] <= used.common_runs;
        json_decref(run.output);
    }
    made.runs = summarise(runs, made.seeds).median;
    made.seconds = summarise(seconds, made.seeds).median;
    return made;
}

static bool mostly_missed(search made) { return made.misses * 2 >= made.seeds; }

static const char *bound_of(search made) { return mostly_missed(made) ? ">" : ""; }

static void print_search(search made) {
    char text[64];
    const int length =
        snprintf(text, sizeof text, "%s%.0f %.3fs", bound_of(made), made.runs, made.seconds);
    if (made.misses > 0) {
        snprintf(text + length, sizeof text - (size_t)length, " %u/%u", made.misses, made.seeds);
    }
    printf(" %-20s", text);
}

/* Its smallest witness still has a thread stopped at a point where it could have gone on. */
static bool needs_preemption(twin subject) {
    const measurement run = MEASURE("run", subject.name, "--rule", subject.rule, "--fail-fast",
                                    "--fault", "none", "--quiet", "--json", "-");
    const json_t *witnesses = json_object_get(result_for(&run, subject.rule), "witnesses");
    const bool needs = number_at(json_array_get(witnesses, 0), "preemptions") > 0;
    json_decref(run.output);
    return needs;
}

/* A process rule is left out, as its runs are counted by many searches at once. */
static bool is_candidate(const json_t *target, twin subject) {
    return subject.rule != NULL && strncmp(subject.rule, "process.", strlen("process.")) != 0 &&
           json_array_size(json_object_get(target, "faults")) == 0 &&
           json_array_size(json_object_get(target, "lanes")) == 0 && needs_preemption(subject);
}

typedef struct ratios {
    double values[MOST_TWINS];
    size_t count;
    size_t lower_bounds;
} ratios;

static void add_ratio(ratios *to, double ratio, bool is_lower_bound) {
    to->values[to->count++] = ratio;
    to->lower_bounds += is_lower_bound;
}

static void compare_on(twin subject, ratios *of_rare, ratios *of_all) {
    const search stressed = search_with(subject, native);
    const search mixed = search_with(subject, default_mix);
    const double ratio = mostly_missed(mixed) ? 0 : stressed.runs / mixed.runs;
    const bool is_rare = stressed.early_finds <= SEEDS / 2;
    printf("%-34s %-6s %1s%-6.1f", subject.name + strlen("broken/"), is_rare ? "rare" : "common",
           bound_of(stressed), ratio);
    print_search(stressed);
    print_search(mixed);
    for (size_t i = 0; is_rare && i < COUNT_OF(strategies); i++) {
        print_search(search_with(
            subject, (method){"--strategy", strategies[i], "--schedules", MOST_SCHEDULES, 0}));
    }
    putchar('\n');
    add_ratio(of_all, ratio, mostly_missed(stressed));
    if (is_rare) {
        add_ratio(of_rare, ratio, mostly_missed(stressed));
    }
}

static void print_method(void) {
    printf(
        "Broken targets whose smallest witness needs a preemption and no fault, those of process\n"
        "rules and race lanes aside. The interleaving is common if native stress meets it within\n"
        "%d runs on most of %d seeds, and otherwise rare. Native stress repeats the rule's\n"
        "scenarios, except those that need the scheduler.\n"
        "A cell has the median runs and seconds to the first failure, then any misses. Seconds\n"
        "include confirming it. A search is given " MOST_SCHEDULES
        " schedules a scenario, or natively\n" MOST_NATIVE_TIME
        ". The seeds end early once most have missed, or have shown that it is common.\n"
        "The ratio is native runs over the mix's, or 0 if the mix mostly missed. '>' marks a\n"
        "lower bound.\n\n",
        MOST_RUNS_IF_COMMON, SEEDS);
    printf("%-34s %-6s  %-6s %-20s %-20s", "target", "", "ratio", "native", "default mix");
    for (size_t i = 0; i < COUNT_OF(strategies); i++) {
        printf(" %-20s", strategies[i]);
    }
    putchar('\n');
}

static void print_median(const char *which, ratios *of) {
    if (of->count > 0) {
        printf(
            "Median ratio (middle half) over %zu targets, %s: %s, of which %zu are lower bounds\n",
            of->count, which, with_spread(of->values, of->count, 0), of->lower_bounds);
    }
}

void bench_finding(void) {
    print_method();
    const measurement list = MEASURE("list", "targets", "--json");
    const json_t *targets = json_object_get(list.output, "targets");
    ratios of_rare = {0};
    ratios of_all = {0};
    for (size_t i = 0; i < json_array_size(targets) && of_all.count < MOST_TWINS; i++) {
        const json_t *target = json_array_get(targets, i);
        const twin subject = {
            json_string_value(json_object_get(target, "name")),
            json_string_value(json_array_get(json_object_get(target, "breaks"), 0))};
        if (is_candidate(target, subject)) {
            compare_on(subject, &of_rare, &of_all);
        }
    }
    putchar('\n');
    print_median("the rare", &of_rare);
    print_median("rare and common", &of_all);
    json_decref(list.output);
}
