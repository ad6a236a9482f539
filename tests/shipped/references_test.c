/*
 * The reference targets meet every rule, and the templates run as written. LASTCALL_TEST_SEEDS=N
 * adds the default budget on each of N seeds.
 */
#include "tests/support/lastcall.h"

#include <string.h>

static bool needs_race_lane(const char *rule) {
    return strcmp(rule, "process.no-race") == 0 || strcmp(rule, "process.lock-order") == 0 ||
           strcmp(rule, "pool.publishes") == 0;
}

static json_int_t strikes_of(outcome run, const char *fault) {
    json_int_t strikes = 0;
    for (size_t i = 0; i < json_array_size(results_of(run)); i++) {
        const json_t *uses = json_object_get(json_array_get(results_of(run), i), "faults");
        for (size_t j = 0; j < json_array_size(uses); j++) {
            const json_t *use = json_array_get(uses, j);
            strikes += strcmp(text_at(use, "name"), fault) == 0
                           ? json_integer_value(json_object_get(use, "fired"))
                           : 0;
        }
    }
    return strikes;
}

static void check_holds(outcome run) {
    CHECK_STATUS(run, 0);
    const json_t *rules = listed("rules");
    for (size_t i = 0; i < json_array_size(rules); i++) {
        const char *id = text_at(json_array_get(rules, i), "id");
        CHECK_THAT(needs_race_lane(id) || is_for_programs(id) ||
                       count_results(run, "*", id, "pass") > 0,
                   "no reference passes %s", id);
    }
    const json_t *faults = listed("faults");
    for (size_t i = 0; i < json_array_size(faults); i++) {
        const char *name = text_at(json_array_get(faults, i), "name");
        CHECK_THAT(is_for_programs(name) || strikes_of(run, name) > 0, "%s never fired", name);
    }
}

TEST(every_rule_holds_and_every_fault_fires) {
    check_holds(AUDIT("run", "reference/*", "--strict", "--schedules", "60"));
    for (long seed = 1; seed <= thorough_seeds(); seed++) {
        check_holds(AUDIT("run", "reference/*", "--strict", "--seed", text_of("%ld", seed)));
    }
}

TEST(the_references_hold_on_the_os_scheduler) {
    const outcome run =
        AUDIT("run", "reference/*", "--strict", "--lane", "native", "--schedules", "10");
    CHECK_EQUAL(count_results(run, "*", "*", "fail") + count_results(run, "*", "*", "deviates"), 0);
    CHECK(count_results(run, "*", "*", "pass") > 99);
}

TEST(every_template_runs_as_written) {
    const json_t *kinds = listed("kinds");
    CHECK_EQUAL(json_array_size(kinds), 13);
    for (size_t i = 0; i < json_array_size(kinds); i++) {
        const char *kind = text_at(json_array_get(kinds, i), "name");
        const char *file = put_file(temp_folder(), "mine.c", LASTCALL("init", kind).out);
        const outcome run = AUDIT("run", file, "--schedules", "60");
        CHECK_STATUS(run, 0);
        CHECK_THAT(count_results(run, "*", text_of("%s.*", kind), "pass") > 0,
                   "the %s template passes nothing", kind);
    }
}
