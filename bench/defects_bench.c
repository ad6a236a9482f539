/* Whether one mistake makes one defect, and what it costs to search on past it. */
#include "base/macros.h"
#include "bench/bench.h"
#include "bench/measure.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define SCHEDULES "25"
#define LONG_SCENARIOS "flood,long-*"

enum { SEEDS = 5 };

static const char *text_at(const json_t *object, const char *key) {
    const char *const text = json_string_value(json_object_get(object, key));
    return text != NULL ? text : "";
}

static const char *first_of(const json_t *target, const char *key, const char *otherwise) {
    const char *const first = json_string_value(json_array_get(json_object_get(target, key), 0));
    return first != NULL ? first : otherwise;
}

static void add_defects(json_t *ids, measurement made) {
    const json_t *const defects = json_object_get(made.output, "defects");
    for (size_t i = 0; i < json_array_size(defects); i++) {
        const json_t *const defect = json_array_get(defects, i);
        json_object_set(ids, text_at(defect, "id"), json_object_get(defect, "summary"));
    }
    json_decref(made.output);
}

/* Returns the summaries by id. */
static json_t *defects_on_seed(const json_t *target, unsigned number) {
    const char *const name = text_at(target, "name");
    const char *const lane = first_of(target, "lanes", "sim");
    char seed[16];
    snprintf(seed, sizeof seed, "%u", number);
    json_t *const ids = json_object();
    add_defects(ids, MEASURE("run", name, "--lane", lane, "--seed", seed, "--schedules", SCHEDULES,
                             "--skip-scenario", LONG_SCENARIOS, AS_JSON));
    if (json_object_size(ids) == 0) {
        add_defects(ids, MEASURE("run", name, "--lane", lane, "--seed", seed, "--rule",
                                 first_of(target, "breaks", "*"), AS_JSON));
    }
    return ids;
}

static bool has_one_steady_defect(const json_t *target) {
    json_t *const all = json_object();
    unsigned misses = 0;
    for (unsigned seed = 1; seed <= SEEDS; seed++) {
        json_t *const ids = defects_on_seed(target, seed);
        misses += json_object_size(ids) == 0;
        json_object_update_new(all, ids);
    }
    const bool is_steady = json_object_size(all) == 1 && misses == 0;
    if (!is_steady) {
        printf("%s: %zu ids, and none on %u seeds\n", text_at(target, "name"),
               json_object_size(all), misses);
        const char *id = NULL;
        json_t *words = NULL;
        json_object_foreach(all, id, words) {
            printf("    %s %.86s\n", id, json_string_value(words));
        }
    }
    json_decref(all);
    return is_steady;
}

void bench_defects(void) {
    printf("Every broken target in its lane on %d seeds: all rules at " SCHEDULES " schedules, "
           "without the\nscenarios " LONG_SCENARIOS ". Where that finds nothing, the rule that it "
           "breaks at the default\nbudget. Deviations count as defects. These are the targets "
           "without one steady id:\n\n",
           SEEDS);
    const measurement listed = MEASURE("list", "targets", "--json");
    const json_t *const targets = json_object_get(listed.output, "targets");
    unsigned count = 0;
    unsigned steady = 0;
    for (size_t i = 0; i < json_array_size(targets); i++) {
        const json_t *const target = json_array_get(targets, i);
        if (strncmp(text_at(target, "name"), "broken/", strlen("broken/")) == 0) {
            count++;
            steady += has_one_steady_defect(target);
        }
    }
    printf("\n%u of %u have exactly one defect, with the same id on every seed: %.1f%%\n", steady,
           count, 100.0 * steady / count);
    json_decref(listed.output);
}

static double cpu_of_audit(const char *target) {
    json_decref(MEASURE("run", target, "--rule", "pool.has-lifecycle", AS_JSON).output);
    const measurement made = MEASURE("run", target, "--jobs", "1", "--quiet", "--json", "-");
    json_decref(made.output);
    return made.took.cpu;
}

void bench_defect_cost(void) {
    /* These have the operations and promises of their mended twin, which is the kit as it is. */
    static const char *const pools[] = {
        "broken/pool/lost-wakeup",           "broken/pool/counts-sleepers-late",
        "broken/pool/wakes-one-for-a-burst", "broken/pool/global-stop-flag",
        "broken/pool/ignores-failed-start",  "broken/pool/returns-holding-lock",
        "broken/pool/spins-for-memory",      "broken/process/destroys-locked-mutex",
        "broken/process/pops-empty-queue",   "broken/process/unlocked-stop-flag"};
    static const char mended[] = "broken/pool/destroy-only";
    puts("CPU seconds of a whole audit at the default budget, with shrinking, on one job. The\n"
         "mended twin is audited before and after each pool, and their mean is taken.\n");
    printf("%-40s %8s %8s %6s\n", "pool", "broken", "mended", "ratio");
    double ratios[COUNT_OF(pools)];
    double before = cpu_of_audit(mended);
    for (size_t i = 0; i < COUNT_OF(pools); i++) {
        const double broken = cpu_of_audit(pools[i]);
        const double after = cpu_of_audit(mended);
        ratios[i] = 2 * broken / (before + after);
        printf("%-40s %8.2f %8.2f %6.2f\n", pools[i], broken, (before + after) / 2, ratios[i]);
        before = after;
    }
    printf("\nMedian (middle half): %s\n", with_spread(ratios, COUNT_OF(pools), 2));
}
