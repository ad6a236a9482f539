/*
 * Every broken target is caught by its rule at the default budget, and the finding replays.
 * LASTCALL_TEST_SEEDS=N does so on each of N seeds.
 */
#include "tests/support/lastcall.h"

#include <string.h>

static const char *first_of(const json_t *target, const char *key, const char *otherwise) {
    const char *first = json_string_value(json_array_get(json_object_get(target, key), 0));
    return first != NULL ? first : otherwise;
}

static bool any_has(const json_t *targets, const char *key, const char *wanted) {
    for (size_t i = 0; i < json_array_size(targets); i++) {
        const json_t *values = json_object_get(json_array_get(targets, i), key);
        for (size_t j = 0; j < json_array_size(values); j++) {
            if (strcmp(json_string_value(json_array_get(values, j)), wanted) == 0) {
                return true;
            }
        }
    }
    return false;
}

TEST(every_rule_has_a_twin) {
    const json_t *targets = listed("targets");
    const json_t *rules = listed("rules");
    CHECK(json_array_size(rules) >= 99);
    for (size_t i = 0; i < json_array_size(rules); i++) {
        const char *id = text_at(json_array_get(rules, i), "id");
        CHECK_THAT(is_for_programs(id) || any_has(targets, "breaks", id),
                   "no broken target has '@breaks %s'", id);
    }
}

TEST(every_fault_has_a_twin) {
    const json_t *targets = listed("targets");
    const json_t *faults = listed("faults");
    CHECK_EQUAL(json_array_size(faults), 17);
    for (size_t i = 0; i < json_array_size(faults); i++) {
        const char *name = text_at(json_array_get(faults, i), "name");
        CHECK_THAT(is_for_programs(name) || any_has(targets, "faults", name),
                   "no broken target has '@fault %s'", name);
    }
}

static bool is_caught(outcome run, const char *name, const char *rule) {
    return count_results(run, name, rule, "fail") + count_results(run, name, rule, "deviates") > 0;
}

/* The first defect is enough, unless it showed under another rule. */
static const json_t *check_caught(const char *name, const char *rule, const char *option,
                                  const char *shrinking) {
    outcome run = AUDIT("run", name, "--rule", rule, "--fail-fast", option, shrinking);
    if (!is_caught(run, name, rule)) {
        run = AUDIT("run", name, "--rule", rule, option, shrinking);
    }
    CHECK_THAT(is_caught(run, name, rule), "%s escaped %s:\n%s", name, rule, run.out);
    return result_of(run, name, rule);
}

static void check_needs_its_fault(const char *name, const char *rule, const char *fault) {
    const outcome clean =
        AUDIT("run", name, "--rule", rule, "--fault", "none", "--strict", "--schedules", "40");
    CHECK_THAT(
        count_results(clean, "*", "*", "fail") + count_results(clean, "*", "*", "deviates") == 0,
        "%s needs no fault to break %s:\n%s", name, rule, clean.out);
    const json_t *struck = check_caught(name, rule, text_of("--fault=%s", fault), "--no-shrink");
    CHECK(json_integer_value(json_object_get(struck, "faults_fired")) > 0);
}

static void check_twin(const json_t *target, const char *rule) {
    const char *name = text_at(target, "name");
    const json_t *found = check_caught(name, rule, NULL, NULL);
    CHECK_STATUS(SHELL(text_at(found, "replay")), 1);
    if (first_of(target, "faults", NULL) != NULL) {
        check_needs_its_fault(name, rule, first_of(target, "faults", NULL));
    }
    for (long seed = 1; seed <= thorough_seeds(); seed++) {
        check_caught(name, rule, text_of("--seed=%ld", seed), "--no-shrink");
    }
}

/* Those that only a race lane catches are in tests/races. */
static void check_twins(bool (*is_wanted)(const char *name)) {
    const json_t *targets = listed("targets");
    CHECK_STATUS(LASTCALL("build", "broken/*"), 0);
    for (size_t i = 0; i < json_array_size(targets); i++) {
        const json_t *target = json_array_get(targets, i);
        const char *name = text_at(target, "name");
        if (strncmp(name, "broken/", 7) == 0 && is_wanted(name)) {
            CHECK_THAT(first_of(target, "breaks", NULL) != NULL, "%s names no rule", name);
            const bool in_sim = strcmp(first_of(target, "lanes", "sim"), "sim") == 0;
            const json_t *rules = json_object_get(target, "breaks");
            for (size_t j = 0; in_sim && j < json_array_size(rules); j++) {
                check_twin(target, json_string_value(json_array_get(rules, j)));
            }
        }
    }
}

static bool is_pool(const char *name) {
    return strstr(name, "/pool/") != NULL || strstr(name, "/process/") != NULL;
}

static bool is_other(const char *name) { return !is_pool(name); }

TEST(broken_pools_are_caught) { check_twins(is_pool); }

TEST(other_broken_targets_are_caught) { check_twins(is_other); }
