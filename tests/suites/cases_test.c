/* Real suites under `lastcall exec`. Each has a race in the cases whose names say so. */
#include "tests/support/lastcall.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SUITE(name) BUILD_DIR "/tests/suites/" name "-suite"
#define SEARCH(...) AUDIT("exec", "--in-place", "--schedules", "30", "--no-shrink", __VA_ARGS__)
#define GLANCE(...) AUDIT("exec", "--in-place", "--schedules", "1", __VA_ARGS__)

/* "first=pass, second=fail, ", with "once" for a pass in the one run of a threadless case. */
static const char *cases_in(outcome run) {
    const json_t *results = results_of(run);
    const char *text = "";
    for (size_t i = 0; i < json_array_size(results); i++) {
        const json_t *result = json_array_get(results, i);
        if (strcmp(text_at(result, "rule"), "process.no-crash") == 0) {
            const bool is_once = json_is_true(json_object_get(result, "threadless")) &&
                                 json_integer_value(json_object_get(result, "schedules")) == 1 &&
                                 strcmp(text_at(result, "verdict"), "pass") == 0;
            const char *name = json_string_value(json_object_get(result, "case"));
            text = text_of("%s%s=%s, ", text, name != NULL ? name : "(whole)",
                           is_once ? "once" : text_at(result, "verdict"));
        }
    }
    return text;
}

static void check_replay(outcome run, const char *target, const char *line) {
    CHECK_STATUS(run, 1);
    const outcome replayed = SHELL(text_at(result_of(run, target, "process.no-crash"), "replay"));
    CHECK_STATUS(replayed, 1);
    CHECK_CONTAINS(replayed.out, text_of("FAIL %s: ", target));
    CHECK_CONTAINS(replayed.out, line);
    CHECK_CONTAINS(replayed.out, "Replay reproduced");
}

TEST(googletest_cases_are_searched_alone) {
    const outcome run = SEARCH("--", SUITE("gtest"));
    CHECK_TEXT(cases_in(run), "Sum.Guarded=pass, Sum.Races=fail, Sum.Plain=once, Sum.Skips=skip, "
                              "Sum.DISABLED_Wrong=skip, Ways/Either.Adds/0=pass, "
                              "Ways/Either.Adds/1=fail, ");
    CHECK_CONTAINS(run.out, "cases: 3 passed, 2 failed, 2 skipped; 1 starts no thread and got one");
    check_replay(run, "gtest-suite:Ways/Either.Adds/1", "| TEST_P(Either, Adds)");
}

TEST(catch2_cases_are_searched_alone) {
    const outcome run = SEARCH("--", SUITE("catch2"));
    CHECK_TEXT(cases_in(run), "adds, \"safely\" [sic] \\ ~=pass, star*=pass, starfish races=fail, "
                              "#1 is plain=once, --looks like an option, and is so long that the "
                              "first of the two lists has to wrap it=once, ");
    check_replay(run, "catch2-suite:starfish races", "| TEST_CASE(\"starfish races\"");
}

TEST(a_case_that_is_listed_but_not_run_is_no_pass) {
    CHECK_TEXT(cases_in(SEARCH("--", SUITE("catch3"))),
               "a < b races=fail, lost=inconclusive, skips=skip, ");
}

TEST(doctest_cases_are_searched_alone) {
    const outcome run = SEARCH("--", SUITE("doctest"));
    CHECK_TEXT(cases_in(run), "adds, \"safely\" *=pass, twin=once, twin (2)=fail, ");
    check_replay(run, "doctest-suite:twin (2)", "sum_of_two(true)");
}

TEST(glib_cases_are_searched_alone) {
    const outcome run = SEARCH("--", SUITE("glib"));
    CHECK_TEXT(cases_in(run),
               "/sum=pass, /sum/races=fail, /other/plain one=once, /other/skips=skip, ");
    check_replay(run, "glib-suite:/sum/races", "| static void races(void)");
}

TEST(the_users_filter_is_respected) {
    CHECK_TEXT(cases_in(GLANCE("--", SUITE("gtest"), "--gtest_filter=Sum.*-*Races:*Skips:*Guarded",
                               "--gtest_also_run_disabled_tests")),
               "Sum.Plain=once, Sum.DISABLED_Wrong=fail, ");
    CHECK_TEXT(cases_in(GLANCE("--", SUITE("catch2"), "-s", "hidden,#1*", "-r", "compact")),
               "#1 is plain=once, hidden=fail, ");
    CHECK_TEXT(cases_in(GLANCE("--", SUITE("doctest"), "-tc=twin", "--last=1", "-q")),
               "twin=once, ");
    CHECK_TEXT(cases_in(GLANCE("--", SUITE("doctest"), "--first=2", "--last=2")), "twin=once, ");
    CHECK_TEXT(cases_in(GLANCE("--", SUITE("glib"), "-p", "/other", "-s", "/other/plain one")),
               "/other/plain one=skip, /other/skips=skip, ");
    const outcome none = GLANCE("--", SUITE("gtest"), "--gtest_filter=Absent.*");
    CHECK_STATUS(none, 2);
    CHECK_CONTAINS(none.out, "it runs no test with these arguments");
}

TEST(the_framework_can_be_named_or_turned_off) {
    CHECK_TEXT(cases_in(GLANCE("--cases", "none", "--", SUITE("glib"), "-p", "/other")),
               "(whole)=pass, ");
    const outcome wrapped =
        SEARCH("--cases", "gtest", "--", "env", "GTEST_FILTER=*Races", SUITE("gtest"));
    CHECK_TEXT(cases_in(wrapped), "Sum.Races=fail, ");
    check_replay(wrapped, "env:Sum.Races", "Expected equality");
    const outcome wrong = LASTCALL("exec", "--cases", "doctest", "--", "true");
    CHECK_STATUS(wrong, 2);
    CHECK_CONTAINS(wrong.err, "listed no case");
    const outcome gone = LASTCALL("replay", "x", "--case", "Sum.Race", "--", SUITE("gtest"));
    CHECK_STATUS(gone, 2);
    CHECK_CONTAINS(gone.err, "did you mean 'Sum.Races'");
}

/* This one names the options, and even links GoogleTest. */
TEST(no_other_program_gets_a_frameworks_options) {
    CHECK(chdir(temp_folder()) == 0);
    put_file(
        ".", "tool.c",
        "#include <stdio.h>\nint main(int count, char **arguments) {\n"
        "  puts(\"--gtest_list_tests --list-tests --dt-list-test-cases g_test_init g_test_run\");\n"
        "  return count > 1 && fopen(LOG, \"w\");\n}\n");
    CHECK_STATUS(RUN("cc", "tool.c", "-o", "tool", "-Wl,-u,_ZN7testing8UnitTest3RunEv", "-lgtest",
                     "-lstdc++", "-lm", text_of("-DLOG=\"%s/log\"", getcwd(NULL, 0))),
                 0);
    CHECK_TEXT(cases_in(GLANCE("--", "./tool")), "(whole)=pass, ");
    CHECK(file_text("log") == NULL);
    CHECK_LACKS(GLANCE("-v", "--", LASTCALL_PATH, "--version").err, "list");
}

TEST(a_stripped_suite_is_still_one) {
    const char *stripped = text_of("%s/stripped", temp_folder());
    CHECK_STATUS(RUN("strip", "-o", stripped, SUITE("gtest")), 0);
    CHECK_TEXT(cases_in(GLANCE("--", stripped, "--gtest_filter=*Plain")), "Sum.Plain=once, ");
}

TEST(faults_are_swept_over_a_threadless_case) {
    const outcome run =
        GLANCE("--fault", "no-memory", "--", SUITE("glib"), "-p", "/other/plain one");
    CHECK_CONTAINS(run.out, "no-memory: ");
    CHECK_LACKS(run.out, "got one run");
}

TEST(a_threadless_case_is_run_once_whatever_the_jobs_and_shards) {
    CHECK(chdir(temp_folder()) == 0);
    for (int shard = 1; shard <= 2; shard++) {
        LASTCALL("exec", "--jobs", "4", "--shard", text_of("%d/2", shard), "--json",
                 text_of("%d.json", shard), "--", SUITE("gtest"), "--gtest_filter=*Plain:*Skips");
    }
    const outcome merged = AUDIT("report", "1.json", "2.json");
    CHECK_STATUS(merged, 0);
    CHECK_TEXT(cases_in(merged), "Sum.Plain=once, Sum.Skips=skip, ");
}

TEST(every_format_has_each_case) {
    CHECK(chdir(temp_folder()) == 0);
    CHECK_STATUS(LASTCALL("exec", "--schedules", "30", "--no-shrink", "--json", "r.json", "--",
                          SUITE("doctest")),
                 1);
    const char *const formats[][3] = {
        {"--junit", "doctest-suite:adds, &quot;safely&quot; *", "starts no thread, so it got one"},
        {"--tap", "doctest-suite:adds, \"safely\" *", "starts no thread, so it got one"},
        {"--markdown", "| adds, \"safely\" \\* | 30 |", "| twin | 1 (it starts no thread) |"},
        {"--html", "<th scope=\"row\">adds, &quot;safely", "starts no thread, so it got one"},
        {"--sarif", "\"case\": \"adds, \\\"safely\\\" *\"", "\"threadless\": true"},
        {"--trace", "doctest-suite:twin (2)", "twin"}};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        const char *text = LASTCALL("report", "r.json", formats[i][0], "-").out;
        CHECK_CONTAINS(text, formats[i][1]);
        CHECK_CONTAINS(text, formats[i][2]);
        CHECK_CONTAINS(text, "twin (2)");
    }
}

static outcome gate(const char *results, const char *entries) {
    return LASTCALL("report", results, "--baseline", put_file(".", "known.txt", entries));
}

TEST(a_baseline_names_a_case_or_the_whole_program) {
    CHECK(chdir(temp_folder()) == 0);
    CHECK_STATUS(LASTCALL("exec", "--schedules", "30", "--no-shrink", "--json", "r.json",
                          "--write-baseline", "all.txt", "--", SUITE("gtest"),
                          "--gtest_filter=*/*:*Races"),
                 0);
    CHECK_CONTAINS(file_text("all.txt"), "\ngtest-suite:Sum.Races process.no-crash fail ");
    CHECK_STATUS(gate("r.json", file_text("all.txt")), 0);
    const outcome one_known = gate("r.json", SHELL("grep -v Either all.txt").out);
    CHECK_STATUS(one_known, 1);
    CHECK_CONTAINS(one_known.out, "--- FAIL gtest-suite:Ways/Either.Adds/1");
    CHECK_LACKS(one_known.out, "--- FAIL gtest-suite:Sum.Races");

    CHECK_STATUS(gate("r.json", "# lastcall baseline 1\nGTEST-suite process.no-crash fail\n"), 0);
    CHECK_STATUS(gate("r.json", "gtest-suite:Sum process.no-crash fail\n"), 1);
    const outcome stale = gate("r.json", "gtest-suite process.no-crash fail\n"
                                         "gtest-suite:Ways/Either.Adds/0 process.no-crash fail\n");
    CHECK_STATUS(stale, 1);
    CHECK_CONTAINS(stale.out, "STALE gtest-suite:Ways/Either.Adds/0");
}

TEST(a_skipped_test_keeps_its_status) {
    CHECK_STATUS(LASTCALL("exec", "--skip-status", "77", "--", "sh", "-c", "exit 77"), 77);
    CHECK_STATUS(GLANCE("--skip-status", "77", "--tap", "-", "--", "sh", "-c", "exit 77"), 0);
    CHECK_STATUS(GLANCE("--skip-status", "77", "--", "sh", "-c", "exit 76"), 1);
    CHECK_STATUS(GLANCE("--skip-status", "77", "--", SUITE("glib"), "-p", "/other/skips"), 77);
}
