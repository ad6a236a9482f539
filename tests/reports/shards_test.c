/* Real runs, split with GNU parallel as docs/ci.md shows. */
#include "tests/reports/samples.h"

#define AUDITED "cthreadpool", "--schedules", "3", "--fault", "no-thread", "--jobs", "1"

static const char lastcall[] = LASTCALL_PATH;

static const char *process_rule_that_held(outcome run) {
    for (size_t i = 0; i < json_array_size(results_of(run)); i++) {
        const char *rule = text_at(json_array_get(results_of(run), i), "rule");
        if (is_process_rule(rule) && count_results(run, "*", rule, "pass") > 0) {
            return rule;
        }
    }
    test_failed(__FILE__, __LINE__, "no process rule passed:\n%s", run.out);
}

TEST(merged_shards_give_the_verdicts_of_one_run_and_only_they_retire_a_process_entry) {
    const char *folder = temp_folder();
    const char *known = text_of("%s/known.txt", folder);
    const outcome whole = AUDIT("run", AUDITED, "--write-baseline", known);
    CHECK_STATUS(whole, 0);
    CHECK_TEXT(verdict_of(whole, "*", "pool.no-thread"), "fail");
    const char *held = process_rule_that_held(whole);
    put_file(folder, "known.txt",
             text_of("%scthreadpool %s fail\n"
                     "cthreadpool pool.no-thraed fail\n",
                     file_text(known), held));

    const outcome shards = RUN("env", text_of("HOME=%s", folder), "parallel", "--quote", lastcall,
                               "run", AUDITED, "--baseline", known, "--shard", "{}/2", "--json",
                               text_of("%s/{}.json", folder), ":::", "1", "2");
    CHECK_STATUS(shards, 0);
    CHECK_CONTAINS(shards.err, "Did you mean 'pool.no-thread'?");

    const outcome merged = AUDIT("report", text_of("%s/2.json", folder),
                                 text_of("%s/1.json", folder), "--baseline", known);
    CHECK_STATUS(merged, 1);
    CHECK_CONTAINS(text_at(result_of(merged, "*", held), "stale"), "now passes");
    CHECK_EQUAL(json_array_size(results_of(merged)), json_array_size(results_of(whole)));
    for (size_t i = 0; i < json_array_size(results_of(whole)); i++) {
        const json_t *each = json_array_get(results_of(whole), i);
        CHECK_TEXT(verdict_of(merged, "*", text_at(each, "rule")), text_at(each, "verdict"));
    }
}
