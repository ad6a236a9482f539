/* The options that narrow, stop or limit a search. */
#include "tests/cli/rig.h"

#define FIRST_FAILS "'toy.first': {'results': [" DEFECT("toy.first", "1") "]}"
#define SECOND_FAILS "'toy.second': {'results': [" DEFECT("toy.second", "2") "]}"

static const json_t *first_request(rig toy, const char *operation) {
    return json_array_get(rig_requests(toy, operation), 0);
}

TEST(scenarios_and_skipped_faults_reach_the_worker) {
    const rig toy = rig_open("");
    const char *const operations[] = {"describe", "check"};
    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        CHECK_STATUS(RIG_RUN(toy, "run", "toy.so", "--scenario", "idle,toy.second/b*",
                             "--skip-scenario=toy.third/idle", "--skip-fault", "no-*"),
                     0);
        const json_t *request = first_request(toy, operations[i]);
        CHECK_TEXT(dump_of(request, "scenarios"), "[\"idle\",\"toy.second/b*\"]");
        CHECK_TEXT(dump_of(request, "skip_scenarios"), "[\"toy.third/idle\"]");
        CHECK_TEXT(dump_of(request, "faults"), "[\"eintr\"]");
    }
    CHECK_TEXT(RIG_RUN(toy, "list", "scenarios", "*/idle").out,
               "toy.second/idle\ntoy.third/idle\n");
}

TEST(a_narrowed_search_retires_no_entry) {
    const rig toy = rig_open("");
    put_file(toy.folder, "known", "toy toy.second fail " ID_OF("2") "\n");
    const struct {
        const char *option;
        int status;
    } cases[] = {{"--skip-scenario=busy", 0},
                 {"--scenario=idle", 0},
                 {"--skip-fault=eintr", 0},
                 {"--skip-scenario=toy.third/*", 1},
                 {"--rule=toy.second", 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        CHECK_STATUS(RIG_RUN(toy, "run", "toy.so", "--baseline", "known", cases[i].option),
                     cases[i].status);
    }
}

TEST(limits_reach_every_request_and_the_replay_command_unless_they_are_the_defaults) {
    const rig toy = rig_open(FIRST_FAILS ", 'replay': {'outcome': 'reproduced'}");
    outcome run = RIG_AUDIT(toy, "run", "toy.so", "--memory", "2GiB", "--run-limit", "1m");
    CHECK_LACKS(text_at(result_of(run, "toy", "toy.first"), "replay"), " --");
    const json_t *request = first_request(toy, "describe");
    CHECK_TEXT(dump_of(request, "memory_mib"), "2048");
    CHECK_TEXT(dump_of(request, "run_limit_ms"), "60000");
    run = RIG_AUDIT(toy, "run", "toy.so", "--memory", "1.5g", "--run-limit", "2.5s");
    CHECK_TEXT(dump_of(first_request(toy, "check"), "memory_mib"), "1536");
    CHECK_STATUS(SHELL(text_at(result_of(run, "toy", "toy.first"), "replay")), 1);
    request = first_request(toy, "replay");
    CHECK_TEXT(dump_of(request, "memory_mib"), "1536");
    CHECK_TEXT(dump_of(request, "run_limit_ms"), "2500");
}

TEST(fail_fast_stops_at_the_same_defect_for_any_jobs_and_ends_those_that_run) {
    const rig toy = rig_open(FIRST_FAILS ", " SECOND_FAILS ", 'toy.third': 'hang'");
    const char *const jobs[] = {"-j1", "-j3"};
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        const outcome run = RIG_AUDIT(toy, "run", "toy.so", "--fail-fast", jobs[i]);
        CHECK_STATUS(run, 1);
        CHECK_TEXT(verdicts_in(run), "toy.first=fail toy.unmet=skip ");
        CHECK_CONTAINS(run.out, "INCOMPLETE");
    }
    rig_set_script(toy, "");
    CHECK_STATUS(RIG_RUN(toy, "run", "toy.so", "--fail-fast"), 0);
}

TEST(fail_fast_passes_over_what_is_known) {
    const rig toy = rig_open(FIRST_FAILS ", " SECOND_FAILS);
    const char *const cases[][2] = {{"toy toy.first fail " ID_OF("1"), "[\"" ID_OF("1") "\"]"},
                                    {"toy toy.first fail", "absent"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        put_file(toy.folder, "known", cases[i][0]);
        const outcome run =
            RIG_AUDIT(toy, "run", "toy.so", "--fail-fast", "--baseline=known", "-j1");
        CHECK_TEXT(verdicts_in(run), "toy.first=fail toy.second=fail toy.unmet=skip ");
        const json_t *request = first_request(toy, "check");
        CHECK_TEXT(dump_of(request, "known"), cases[i][1]);
        CHECK_TEXT(dump_of(request, "first_defect"), i == 0 ? "true" : "absent");
    }
}

TEST(the_defect_that_ended_a_search_is_told_whatever_the_selection) {
    const rig toy = rig_open(
        "'toy.first': {'results': [" PASSED("toy.first") ", " DEFECT("toy.third", "3") "]}");
    CHECK_STATUS(RIG_RUN(toy, "run", "toy.so", "--rule=toy.first"), 0);
    CHECK_STATUS(RIG_RUN(toy, "run", "toy.so", "--rule=toy.first", "--fail-fast"), 1);
    rig_set_script(toy,
                   "'toy.first': {'results': [{'rule': 'toy.first', 'verdict': 'inconclusive', "
                   "'blocked_by': '" ID_OF("3") "'}, " DEFECT("toy.third", "3") "]}");
    CHECK_CONTAINS(RIG_RUN(toy, "run", "toy.so", "--rule=toy.first").out,
                   "Blocks    toy.first cannot");
}

TEST(a_program_too_slow_for_the_default_budget_gets_no_more_parts_and_says_so) {
    const rig toy = rig_open("'process.no-crash': {'enough': true, 'results': [{'rule': "
                             "'process.no-crash', 'verdict': 'pass', 'message': 'only 3 runs'}]}");
    const outcome run = RIG_RUN(toy, "exec", "-j1", "-q", "--", "true");
    CHECK_STATUS(run, 0);
    CHECK_CONTAINS(run.out, "process.no-crash: only 3 runs\n");
    const json_t *checks = rig_requests(toy, "check");
    CHECK_EQUAL(json_array_size(checks), 1);
    CHECK_TEXT(dump_of(json_array_get(checks, 0), "default_budget"), "true");
}
