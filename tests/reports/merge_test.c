#include "reports/files/merge_files.h"
#include "reports/gate/gate.h"
#include "reports/model/merge.h"
#include "reports/text/text.h"
#include "tests/reports/samples.h"

#include <string.h>

static result with_verdict(verdict value, const char *message, uint64_t schedules) {
    return (result){
        .verdict = value, .message = xstrdup(message), .schedules = schedules, .faults_fired = 1};
}

TEST(the_worst_verdict_wins_and_the_first_of_equals_speaks) {
    for (verdict first = 0; first < (verdict)VERDICT_COUNT; first++) {
        for (verdict second = 0; second < (verdict)VERDICT_COUNT; second++) {
            result into = with_verdict(first, "first", 100);
            result later = with_verdict(second, "second", 3);
            result_merge(&into, &later);
            CHECK_EQUAL(into.verdict, second > first ? second : first);
            CHECK_TEXT(into.message, second > first ? "second" : "first");
            CHECK_EQUAL(into.schedules, !verdict_is_finding(into.verdict) ? 103
                                        : second > first                  ? 3
                                                                          : 100);
            CHECK_EQUAL(into.faults_fired, 2);
        }
    }
}

TEST(coverage_adds_up_by_fault_and_site) {
    report sample = full_sample();
    result later = result_copy(&sample.results[0]);
    later.faults[0].sites[1].at.line++;
    const result *merged = report_merge_result(&sample, &later);
    CHECK(merged == &sample.results[0]);
    CHECK_EQUAL(merged->witnesses_count, 1);
    CHECK_EQUAL(merged->faults_count, 1);
    CHECK_EQUAL(merged->faults[0].fired, 24);
    CHECK_EQUAL(merged->faults[0].sites_count, 3);
    CHECK_EQUAL(merged->faults[0].sites[0].reached, 160);
    CHECK_EQUAL(merged->faults[0].sites[2].reached, 40);
}

TEST(only_distinct_races_accumulate) {
    const report sample = full_sample();
    result *races = &sample.results[sample.results_count - 1];
    result later = result_copy(races);
    thread_state *threads = later.witnesses[0].threads;
    const thread_state first = threads[0];
    threads[0] = threads[1];
    threads[1] = first;
    later.witnesses[1].threads[1].stack[0].line = 99;
    result_merge(races, &later);
    CHECK_EQUAL(races->witnesses_count, 3);
    CHECK_EQUAL(races->witnesses[2].threads[1].stack[0].line, 99);
}

static const char *shard(unsigned index, unsigned count, const char *plan, const char *lines) {
    report part = report_of(lines);
    part.run = (run_info){.shard = index, .shards = count, .plan = xstrdup(plan), .complete = true};
    return saved_as(&part, "json");
}

static const char *try_merge(const char *const *paths, report *whole) {
    size_t count = 0;
    while (paths[count] != NULL) {
        count++;
    }
    char *error = NULL;
    return report_merge_files(paths, count, whole, &error) ? "merged" : error;
}

TEST(shards_in_any_order_give_one_run) {
    const char *one = shard(1, 2, "p", "a pool.x sim pass  a process.no-hang sim pass");
    const char *two = shard(2, 2, "p", "a pool.y sim fail  a process.no-hang sim fail");
    report forwards;
    report backwards;
    CHECK_TEXT(try_merge(ARGUMENTS(one, two), &forwards), "merged");
    CHECK_TEXT(try_merge(ARGUMENTS(two, one), &backwards), "merged");
    CHECK_TEXT(written_as(&forwards, "json"), written_as(&backwards, "json"));
    CHECK_EQUAL(forwards.results_count, 3);
    CHECK_TEXT(forwards.results[1].rule, "process.no-hang");
    CHECK_EQUAL(forwards.results[1].verdict, VERDICT_FAIL);
    CHECK_EQUAL(forwards.run.shards, 0);
    CHECK_EQUAL(forwards.merged[1].shard, 2);
    CHECK_TEXT(try_merge(ARGUMENTS(saved_as(&forwards, "json")), &backwards), "merged");
    CHECK_TEXT(written_as(&forwards, "json"), written_as(&backwards, "json"));
}

TEST(missing_repeated_and_foreign_shards_are_errors) {
    const char *one = shard(1, 3, "p", "");
    const char *three = shard(3, 3, "p", "");
    report whole;
    CHECK_CONTAINS(try_merge(ARGUMENTS(one, three), &whole), "missing shard 2/3");
    CHECK_CONTAINS(try_merge(ARGUMENTS(three), &whole), "missing shards 1/3, 2/3");
    CHECK_CONTAINS(try_merge(ARGUMENTS(shard(1, 4000000000, "p", "")), &whole),
                   "and 3999999991 more");
    CHECK_CONTAINS(try_merge(ARGUMENTS(one, three, one), &whole), "shard 1/3 is given twice");
    CHECK_CONTAINS(try_merge(ARGUMENTS(one, shard(2, 3, "q", ""), three), &whole),
                   "different runs");
    CHECK_CONTAINS(try_merge(ARGUMENTS(one, shard(2, 2, "p", "")), &whole), "number of shards");
    CHECK_CONTAINS(try_merge(ARGUMENTS(one, DATA("minimal.json")), &whole), "is a whole run");
}

TEST(whole_runs_merge_and_keep_what_differs) {
    report stopped = report_of("b pool.x native pass");
    stopped.run = (run_info){.seed = xstrdup("5"), .complete = false};
    report whole;
    CHECK_TEXT(try_merge(ARGUMENTS(DATA("schema-1.json"), saved_as(&stopped, "json")), &whole),
               "merged");
    CHECK_EQUAL(whole.results_count, 10);
    CHECK(!whole.run.complete);
    CHECK(whole.run.seed == NULL);
    CHECK_CONTAINS(written_as(&whole, "markdown"), "| 18446744073709551615, 5 |");
}

TEST(a_run_given_twice_or_two_versions_of_a_target_are_errors) {
    report whole;
    CHECK_CONTAINS(try_merge(ARGUMENTS(DATA("minimal.json"), DATA("minimal.json")), &whole),
                   "given twice");
    report newer = full_sample();
    text_replace(&newer.targets[0].version, xstrdup("2.0"));
    CHECK_CONTAINS(try_merge(ARGUMENTS(DATA("schema-1.json"), saved_as(&newer, "json")), &whole),
                   "version 2.0 of my-pool");
}

TEST(an_entry_is_not_stale_if_a_merged_lane_still_has_it) {
    baseline known;
    char *error = NULL;
    const char *entry = "a pool.x fail";
    CHECK(baseline_parse("known", entry, strlen(entry), &known, &error));
    report sim = report_of("a pool.x sim fail");
    report native = report_of("a pool.x native pass");
    gate_apply_baseline(&sim, &known);
    gate_apply_baseline(&native, &known);
    CHECK_EQUAL(gate_exit_status(&native), GATE_UNEXPECTED);
    report whole;
    CHECK_TEXT(try_merge(ARGUMENTS(saved_as(&sim, "json"), saved_as(&native, "json")), &whole),
               "merged");
    CHECK_EQUAL(gate_exit_status(&whole), GATE_CLEAR);
}
