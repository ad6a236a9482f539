/* What the runner asks of the worker, and what it makes of the answers. */
#include "tests/cli/rig.h"

#include <stdlib.h>

#define SECOND_FAILS "'toy.second': {'results': [" FAILED("toy.second", "") "]}"

static json_int_t number_at(const json_t *object, const char *key) {
    CHECK_THAT(json_is_integer(json_object_get(object, key)), "no number at %s", key);
    return json_integer_value(json_object_get(object, key));
}

TEST(reports_every_rule_of_the_kind_in_order) {
    const rig toy = rig_open("");
    const outcome run = RIG_AUDIT(toy, "run", toy.library);
    CHECK_STATUS(run, 0);
    CHECK_TEXT(verdicts_in(run), "toy.first=pass toy.second=pass toy.third=pass toy.unmet=skip "
                                 "process.no-crash=pass process.no-hang=pass ");
    CHECK_TEXT(text_at(result_of(run, "toy", "toy.unmet"), "message"), "needs resize");
    CHECK_EQUAL(number_at(result_of(run, "toy", "process.no-hang"), "schedules"), 30);
    CHECK_LACKS(run.out, "\033");
    CHECK_CONTAINS(RIG_RUN(toy, "run", toy.library, "--color", "always").out, "\033[");
    CHECK_LACKS(RIG_RUN(toy, "run", toy.library, "--quiet").out, "toy.first");
}

TEST(options_reach_the_worker) {
    const rig toy = rig_open("");
    setenv("LD_BIND_NOW", "1", 1);
    const char *suppressions = put_file(toy.folder, "races.supp", "");
    CHECK_STATUS(RIG_RUN(toy, "run", "toy.so", "--rule=toy.first", "--fault", "no-*,fiu:db/*",
                         "--seed", "18446744073709551615", "--schedules", "7", "--strategy", "pct",
                         "--no-shrink", "-j1", "--lane", "native", "--suppressions", "races.supp"),
                 0);
    unsetenv("LD_BIND_NOW");
    const json_t *checks = rig_requests(toy, "check");
    CHECK_EQUAL(json_array_size(checks), 1);
    const json_t *check = json_array_get(checks, 0);
    CHECK_TEXT(text_at(check, "library"), toy.library);
    CHECK_TEXT(text_at(check, "lane"), "native");
    CHECK_TEXT(text_at(check, "seed"), "18446744073709551615");
    CHECK_TEXT(text_at(check, "strategy"), "pct");
    CHECK_TEXT(dump_of(check, "faults"), "[\"no-memory\",\"no-thread\",\"fiu:db/*\"]");
    CHECK_CONTAINS(dump_of(check, "suppressions"), suppressions);
    CHECK_EQUAL(number_at(check, "schedules"), 7);
    CHECK(json_is_false(json_object_get(check, "shrink")));
    CHECK(json_is_false(json_object_get(check, "bind_now")));
}

TEST(time_is_shared_among_the_jobs) {
    const rig toy = rig_open("");
    CHECK_STATUS(RIG_RUN(toy, "run", toy.library, "--time", "300h", "--jobs", "1"), 0);
    const json_t *checks = rig_requests(toy, "check");
    const json_int_t hours[] = {100, 150, 300}; /* each job hands on what it did not use */
    for (size_t i = 0; i < COUNT_OF(hours); i++) {
        const json_int_t share = number_at(json_array_get(checks, i), "time_ms");
        CHECK_EQUAL((share + 3599999) / 3600000, hours[i]);
    }
}

TEST(a_process_rule_is_carried_by_all_rules_of_the_kind) {
    const rig toy = rig_open(SECOND_FAILS);
    const outcome run = RIG_AUDIT(toy, "run", toy.library, "--rule", "process.no-hang");
    CHECK_STATUS(run, 0);
    CHECK_TEXT(verdicts_in(run), "process.no-hang=pass ");
    CHECK_EQUAL(json_array_size(rig_requests(toy, "check")), 3);
}

TEST(no_selection_hides_a_crash) {
    const rig toy = rig_open("'toy.first': {'results': [" PASSED("toy.first") ", " FAILED(
        "process.no-crash", "") ", " FAILED("process.no-hang",
                                            "'also_charged': true,") ", " FAILED("toy.third",
                                                                                 "") "]}");
    const outcome run = RIG_AUDIT(toy, "run", toy.library, "--rule", "toy.first");
    CHECK_STATUS(run, 1);
    CHECK_TEXT(verdicts_in(run), "toy.first=pass process.no-crash=fail ");
    CHECK_TEXT(verdict_of(RIG_AUDIT(toy, "run", toy.library), "toy", "toy.third"), "fail");
}

TEST(a_worker_that_dies_or_babbles_gives_no_verdict) {
    const char *const answers[] = {"'die'",
                                   "'babble'",
                                   "{}",
                                   "{'error': 'lost it'}",
                                   "{'results': [{'rule': 'toy.first'}]}",
                                   "{'results': [{'rule': 'toy.first', 'verdict': 'fine'}]}",
                                   "{'results': [" PASSED("toy.second") "]}"};
    const rig toy = rig_open("");
    for (size_t i = 0; i < COUNT_OF(answers); i++) {
        rig_set_script(toy, text_of("'toy.first': %s", answers[i]));
        const outcome run = RIG_AUDIT(toy, "run", toy.library, "--rule", "toy.first,toy.third");
        CHECK_STATUS(run, 3);
        CHECK_TEXT(verdicts_in(run), "toy.first=inconclusive toy.third=pass ");
    }
    rig_set_script(toy, "'toy.first': 'die'");
    const outcome carried = RIG_AUDIT(toy, "run", toy.library, "--rule", "process.no-hang");
    CHECK_TEXT(verdicts_in(carried), "process.no-hang=inconclusive ");
    CHECK_CONTAINS(carried.out, "last words");
    rig_set_script(toy, "'describe': 'die'");
    CHECK_TEXT(verdicts_in(RIG_AUDIT(toy, "run", toy.library)), "process.no-crash=inconclusive ");
}

TEST(checking_nothing_is_no_pass) {
    const rig toy =
        rig_open("'toy.first': {'results': [{'rule': 'toy.first', 'verdict': 'skip'}]}");
    CHECK_REFUSED(RIG_RUN(toy, "run", toy.library, "--rule", "toy.unmet"), "nothing was checked");
    CHECK_REFUSED(RIG_RUN(toy, "run", toy.library, "--rule", "toy.first"), "nothing was checked");
    CHECK_REFUSED(RIG_RUN(toy, "run", toy.library, "--rule", "other.*"), "nothing to check");
    rig_set_script(toy, "'describe': {'error': 'lacks submit', 'bad_input': true}");
    CHECK_REFUSED(RIG_RUN(toy, "run", toy.library), "lacks submit");
}

TEST(results_do_not_depend_on_jobs_or_shards) {
    const rig toy = rig_open(SECOND_FAILS);
    const char *twin = put_file(toy.folder, "twin.so", "");
    const outcome whole = RIG_AUDIT(toy, "run", toy.library, twin, "--lane", "sim,native", "-j1");
    CHECK_EQUAL(count_results(whole, "toy-2", "*", "*"), 12);
    const outcome wide = RIG_AUDIT(toy, "run", toy.library, twin, "--lane", "native,sim", "-j5");
    CHECK(json_equal(results_of(whole), results_of(wide)));
    rig_requests(toy, "check");
    for (int shard = 1; shard <= 9; shard++) {
        const outcome part =
            RIG_RUN(toy, "run", toy.library, twin, "--lane", "sim,native", "--shard",
                    text_of("%d/9", shard), "--json", text_of("shard-%d.json", shard));
        CHECK_THAT(part.status <= 1, "%s", part.err);
    }
    CHECK_EQUAL(json_array_size(rig_requests(toy, "check")), 12);
    const outcome merged = SHELL("./lastcall report shard-*.json --json - 2>/dev/null");
    CHECK_STATUS(merged, 1);
    CHECK_TEXT(verdicts_in((outcome){.report = parse_json(merged.out)}), verdicts_in(whole));
    CHECK_REFUSED(SHELL("./lastcall report shard-[1-8].json"), "9");
}

TEST(a_baseline_gates_what_is_new_and_what_is_mended) {
    const rig toy = rig_open(SECOND_FAILS);
    const char *empty = put_file(toy.folder, "empty.txt", "");
    CHECK_STATUS(RIG_RUN(toy, "run", "toy.so", "--baseline", empty, "--write-baseline", "new"), 1);
    CHECK_STATUS(RIG_RUN(toy, "run", "toy.so", "--write-baseline", "known.txt"), 0);
    CHECK_CONTAINS(file_text("known.txt"), "toy.second");
    CHECK_STATUS(RIG_RUN(toy, "run", "toy.so", "--baseline", "known.txt"), 0);
    rig_set_script(toy, "");
    CHECK_STATUS(RIG_RUN(toy, "run", "toy.so", "--baseline", "known.txt"), 1);
}

TEST(report_paths_are_checked_before_the_run) {
    const rig toy = rig_open("");
    CHECK_STATUS(RIG_RUN(toy, "run", "toy.so", "--html", "no/such/folder.html"), 3);
    CHECK_REFUSED(RIG_RUN(toy, "run", "toy.so", "--json", "my_pool.c"), "would write over");
    CHECK_REFUSED(RIG_RUN(toy, "run", "toy.so", "--json", "a", "--tap", "./a"), "both name");
    CHECK_REFUSED(RIG_RUN(toy, "run", "toy.so", "--baseline", "missing.txt"), "missing.txt");
    CHECK_EQUAL(json_array_size(rig_requests(toy, "check")), 0);
    CHECK_STATUS(RIG_RUN(toy, "run", "toy.so", "--json", "/dev/full"), 3);
}

TEST(replay_commands_work_from_any_folder) {
    const rig toy =
        rig_open(SECOND_FAILS
                 ", 'replay': {'outcome': 'reproduced', 'results': [" FAILED("toy.first", "") "]}");
    put_file(toy.folder, "my $(include)/value.h", "#define VALUE 1\n");
    put_file(toy.folder, "a \"pool\"\t\xff.c", "#include <value.h>\nint value = VALUE MORE;\n");
    const outcome run =
        RIG_AUDIT(toy, "run", "a \"pool\"\t\xff.c", "--", "-I", "my $(include)", "-DMORE=* 2");
    CHECK_STATUS(run, 1);
    const char *library = text_at(json_array_get(rig_requests(toy, "check"), 0), "library");
    const char *command = text_at(result_of(run, "toy", "toy.second"), "replay");
    CHECK_CONTAINS(run.out, command);
    const outcome first = SHELL(text_of("cd / && %s", command));
    CHECK_STATUS(first, 1);
    CHECK_CONTAINS(first.out, "Replay reproduced");
    CHECK_TEXT(text_at(json_array_get(rig_requests(toy, "replay"), 0), "library"), library);
    CHECK_TEXT(SHELL(text_of("rm -r cache && %s", command)).out, first.out);
    CHECK_CONTAINS(SHELL("LD_LIBRARY_PATH=tmp ./lastcall run toy.so").out, "rig/tmp' ");
    const outcome on_path = SHELL("PATH=$PWD:$PATH lastcall run toy.so");
    CHECK_CONTAINS(on_path.out, " lastcall replay TOKEN ");
}

TEST(replay_says_how_it_ended) {
    const struct {
        const char *answer;
        const char *told;
        int status;
    } endings[] = {{"{'outcome': 'failed'}", "failed in another way", 1},
                   {"{'outcome': 'passed'}", "Replay passed", 0},
                   {"{'outcome': 'diverged', 'message': 'at step 4'}", "diverged: at step 4", 3},
                   {"'die'", "Replay inconclusive", 3}};
    const rig toy = rig_open("");
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        rig_set_script(toy, text_of("'replay': %s", endings[i].answer));
        const outcome run = RIG_AUDIT(toy, "replay", "TOKEN", "toy.so");
        CHECK_STATUS(run, endings[i].status);
        CHECK_CONTAINS(run.out, endings[i].told);
        CHECK_EQUAL(count_results(run, "toy", "toy.first", "*"), 1);
    }
    rig_set_script(toy, "'decode': {'lane': 'sim', 'rule': 'other.rule'}");
    CHECK_REFUSED(RIG_RUN(toy, "replay", "TOKEN", "toy.so"), "other.rule");
    rig_set_script(toy, "'decode': {'error': 'malformed token', 'bad_input': true}");
    CHECK_REFUSED(RIG_RUN(toy, "replay", "TOKEN", "toy.so"), "malformed token");
}

TEST(exec_splits_the_schedules_among_jobs) {
    const rig toy = rig_open("");
    const outcome clean = RIG_AUDIT(toy, "exec", "--", "true", "an argument");
    CHECK_TEXT(verdicts_in(clean), "process.no-crash=pass process.no-hang=pass ");
    const json_t *checks = rig_requests(toy, "check");
    CHECK_EQUAL(json_array_size(checks), 8);
    const json_t *check = json_array_get(checks, 0);
    CHECK_CONTAINS(dump_of(check, "program"), "/true\",\"an argument\"]");
    CHECK_CONTAINS(dump_of(check, "part"), ",8]");
    CHECK_TEXT(dump_of(check, "faults"), "[]");
    CHECK_EQUAL(number_at(check, "schedules"), 125);

    rig_set_script(
        toy, "'process.no-crash': {'results': [" FAILED(
                 "process.no-crash", "") "]},"
                                         "'decode': {'lane': 'sim', 'rule': 'process.no-crash'},"
                                         "'replay': {'outcome': 'reproduced'}");
    CHECK_STATUS(RIG_RUN(toy, "exec", "-j1", "--", "cat"), 1);
    CHECK_EQUAL(json_array_size(rig_requests(toy, "check")), 8);
    const outcome failed = RIG_AUDIT(toy, "exec", "-j1", "--fail-fast", "--", "cat", "script.json");
    CHECK_EQUAL(json_array_size(rig_requests(toy, "check")), 1);
    const char *command = text_at(result_of(failed, "cat", "process.no-crash"), "replay");
    CHECK_STATUS(SHELL(text_of("cd / && %s", command)), 1);
    CHECK_TEXT(text_at(json_array_get(rig_requests(toy, "replay"), 0), "folder"), toy.folder);
}

TEST(exec_refuses_what_it_cannot_control) {
    const rig toy = rig_open("");
    put_file(toy.folder, "main.c", "int main(void) { return 0; }\n");
    put_file(toy.folder, "script", "#!/no/such/shell\n");
    CHECK_STATUS(SHELL("cc -static main.c -o static && cp /bin/true setuid && chmod u+s setuid &&"
                       "cp /bin/true foreign && head -c 100 /bin/true > short &&"
                       "printf '\\377\\377' | dd of=foreign bs=1 seek=18 conv=notrunc &&"
                       "chmod +x script short"),
                 0);
    CHECK_REFUSED(RIG_RUN(toy, "exec", "--", "./static"), "statically linked");
    CHECK_REFUSED(RIG_RUN(toy, "exec", "--", "./setuid"), "is setuid");
    CHECK_REFUSED(RIG_RUN(toy, "exec", "--", "./foreign"), "another architecture");
    CHECK_REFUSED(RIG_RUN(toy, "exec", "--", "./short"), "cut short");
    CHECK_REFUSED(RIG_RUN(toy, "exec", "--", "./script"), "no such program");
    CHECK_REFUSED(RIG_RUN(toy, "exec", "--", "./main.c"), "not executable");
    CHECK_REFUSED(RIG_RUN(toy, "exec", "--", "./absent"), "no program");
    CHECK_REFUSED(RIG_RUN(toy, "exec", "--", "foreign"), "did you mean './foreign'");
}
