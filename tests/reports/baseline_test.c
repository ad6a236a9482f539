#include "reports/gate/gate.h"
#include "reports/text/text.h"
#include "tests/reports/samples.h"

#include <stdlib.h>
#include <string.h>

static const char *entries_in(const char *path) {
    baseline known;
    char *error = NULL;
    CHECK_THAT(baseline_read(path, &known, &error), "%s", error);
    const char *entries = "";
    for (const baseline_line *line = known.lines; line < known.lines + known.lines_count; line++) {
        if (line->target != NULL) {
            entries =
                text_of("%s%u<%s|%s|%s%s%s|%s>", entries, line->number, line->target, line->rule,
                        verdict_name(line->verdict), line->defect != NULL ? " " : "",
                        or_empty(line->defect), line->reason);
        }
    }
    return entries;
}

static void check_reads_as(const char *sample, const char *entries) {
    static const char *const filters[] = {
        "cat",
        "(printf '\\357\\273\\277'; cat)",
        "sed 's/$/\\r/'",
        "tr '\\n' '\\r'",
        "head -c -1",
        "sed 's/ pool\\./\\t\\tpool./; s/^/  /; s/$/ \\t/'",
        "sed 's/ fail/\\xc2\\xa0FAIL/; s/pool.stops/Pool.Stops/; s/3fa9/3FA9/'",
        "sed 's/$/\\r/' | iconv -f UTF-8 -t UTF-16",
        "iconv -f UTF-8 -t UTF-16LE",
        "(printf '\\376\\377'; iconv -f UTF-8 -t UTF-16BE)",
        "iconv -f UTF-8 -t UTF-32",
    };
    const char *path = text_of("%s/known.txt", temp_folder());
    for (size_t i = 0; i < COUNT_OF(filters); i++) {
        CHECK_STATUS(
            RUN("/bin/sh", "-c", text_of("cat \"$0\" | %s >\"$1\"", filters[i]), sample, path), 0);
        CHECK_TEXT(entries_in(path), entries);
    }
}

TEST(each_released_format_reads_the_same_however_it_is_saved) {
    check_reads_as(DATA("baseline-1.txt"),
                   "3<my-pool|pool.stops|fail|café bug #12>5<my-pool|process.no-hang|fail|>"
                   "6<a \"b\" #1|pool.drains|deviates|by design>");
    check_reads_as(
        DATA("baseline-2.txt"),
        "3<my-pool|pool.no-memory|fail 3fa91c07aa11|add keeps the lock when malloc fails>"
        "4<my-pool|pool.no-memory|fail 000000001e10|>"
        "5<my other pool|pool.rests-when-idle|deviates 0123456789ab|café bug #12>"
        "6<my-pool|pool.has-lifecycle|deviates|>");
}

TEST(anything_else_gets_file_line_and_cause) {
    const char *const cases[][2] = {
        {"a pool.x", "found 2 words"},
        {"a,pool.x,fail", "found 1 word,"},
        {"a pool.x fail it hangs", "put # before a reason"},
        {"a pool.x fail hangs", "put # before a reason"},
        {"my pool pool.x fail", "quotes round a name with spaces"},
        {"a pool.x fail 0123456789a", "12 hexadecimal digits"},
        {"a pool.x inconclusive 0123456789ab", "never inconclusive"},
        {"a fail pool.x", "'fail' is not a rule id"},
        {"a pool.* fail", "'pool.*' is not a rule id"},
        {"a pool.x failed", "'failed' is not a verdict"},
        {"a pool.x pass", "remove the line"},
        {"\"a pool.x fail", "closing \" is missing"},
        {"'a'b pool.x fail", "a space must follow"},
        {"\"\" pool.x fail", "name is empty"},
        {"\"a\\q\" pool.x fail", "a backslash must begin"},
        {"a pool.x fail # caf\xe9", "byte 0xe9 is not UTF-8"},
        {"a pool.x fail # \x1b[2J", "control character 0x1b"},
        {"# lastcall baseline 3", "use a newer lastcall"},
        {text_of("#%5000s", ""), "limit of 4096 bytes"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *text = text_of("# first\r\n%s\n", cases[i][0]);
        baseline known;
        char *error = NULL;
        CHECK_THAT(!baseline_parse("known.txt", text, strlen(text), &known, &error), "accepted %s",
                   text);
        CHECK_CONTAINS(error, "known.txt:2: ");
        CHECK_CONTAINS(error, cases[i][1]);
    }
}

TEST(unreadable_endless_and_cut_files_are_refused) {
    baseline known;
    char *error = NULL;
    const char *missing = text_of("%s/none", temp_folder());
    CHECK(!baseline_read(missing, &known, &error));
    CHECK_CONTAINS(error, "No such file");
    CHECK(baseline_read_if_present(missing, &known, &error));
    CHECK(!baseline_read("/dev/zero", &known, &error));
    CHECK_CONTAINS(error, "limit of 4 MiB");
    CHECK(!baseline_parse("cut", "\xff\xfe#\0\n\0#", 7, &known, &error));
    CHECK_CONTAINS(error, "cut:2: not valid UTF-16LE");
}

TEST(the_exit_status_follows_results_and_entries) {
    static const struct {
        const char *results;
        const char *entries;
        gate_status status;
    } cases[] = {
        {"a p.x sim pass  a p.y sim skip  a p.z sim deviates", "", 0},
        {"a p.x sim fail", "", 1},
        {"a p.x sim inconclusive", "", 3},
        {"a p.x sim inconclusive  a p.y sim fail  a p.z sim inconclusive", "", 1},
        {"a p.x sim fail", "A P.X Fail", 0},
        {"a p.x sim fail  a p.y sim fail", "a p.x fail", 1},
        {"a p.x sim fail", "b p.x fail", 1},
        {"a p.x sim fail", "a p.x deviates", 1},
        {"a p.x sim pass", "a p.x fail", 1},
        {"a p.x sim pass", "a p.x deviates", 1},
        {"a p.x sim pass", "a p.y fail\nb p.x fail", 0},
        {"a p.x sim skip", "a p.x fail", 0},
        {"a p.x sim inconclusive", "a p.x fail", 3},
        {"a p.x sim inconclusive", "a p.x inconclusive", 0},
        {"a p.x sim fail  a p.x native pass", "a p.x fail", 0},
        {"a p.x sim skip  a p.x native pass", "a p.x fail", 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const gate_status status = status_with(report_of(cases[i].results), cases[i].entries);
        CHECK_THAT(status == cases[i].status, "%s with %s gives %d", cases[i].results,
                   cases[i].entries, status);
    }
}

TEST(strict_makes_new_deviations_gate) {
    report run = report_of("a p.x sim deviates");
    run.run.strict = true;
    CHECK_EQUAL(status_with(run, ""), 1);
    CHECK_EQUAL(status_with(run, "a p.x deviates"), 0);
}

TEST(an_incomplete_run_is_never_clear_and_retires_nothing) {
    report run = report_of("a p.x sim pass  a p.y sim fail");
    run.run.complete = false;
    CHECK_EQUAL(status_with(run, ""), 1);
    CHECK_EQUAL(status_with(run, "a p.x fail\na p.y fail"), 3);
}

TEST(a_partial_pass_makes_no_entry_stale) {
    report run = report_of("a process.no-hang sim pass  a p.x sim pass");
    CHECK_EQUAL(status_with(run, "a process.no-hang fail # old"), 1);
    CHECK_TEXT(run.results[0].stale,
               "known.txt:1 lists this as fail (old), but it now passes; remove that line");
    run.run.shard = 1;
    run.run.shards = 2;
    CHECK_EQUAL(status_with(run, "a process.no-hang fail"), 0);
    CHECK_EQUAL(status_with(run, "a p.x fail"), 1);
    run.results[1].partial = true;
    CHECK_EQUAL(status_with(run, "a p.x fail"), 0);
}

TEST(rewriting_keeps_all_that_the_run_does_not_disprove) {
    CHECK_TEXT(
        rewritten("# top\nA\tp.kept  FAIL # why\n\na p.fixed fail # gone\nb p.x fail # not run\n"
                  "a p.milder fail # still why\na p.unsure fail\n",
                  report_of("a p.kept sim fail  a p.kept native pass  a p.fixed sim pass  a "
                            "p.milder sim deviates "
                            "a p.new sim fail  a p.new tsan fail  a p.unsure sim inconclusive")),
        "# top\nA\tp.kept  FAIL # why\n\nb p.x fail # not run\na p.milder deviates  # still why\n"
        "a p.unsure fail\na p.new fail\n");
}

TEST(reasons_carry_over_from_another_baseline) {
    baseline known = baseline_of("a p.x fail\na p.y fail # mine\n");
    const baseline other = baseline_of("a p.x fail # theirs\na p.y fail # theirs\n");
    baseline_update(&known, &(report){0}, &other);
    CHECK_TEXT(saved_text(&known), "a p.x fail  # theirs\na p.y fail # mine\n");
}

TEST(a_written_baseline_clears_its_run_whatever_the_names) {
    const char *const names[] = {"my pool",     "#1",         "\"q\"", "it's",
                                 "back\\slash", "a\xc2\xa0z", "::x",   hostile_text};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const report run = report_of("a p.x sim fail");
        text_replace(&run.results[0].target, xstrdup(names[i]));
        const char *text = rewritten("", run);
        CHECK(starts_with(text, "# lastcall baseline 1\n"));
        check_no_ci_command(text);
        CHECK_EQUAL(status_with(run, text), 0);
        CHECK_EQUAL(status_with(read_sample(saved_as(&run, "json")), text), 0);
        CHECK_TEXT(rewritten(text, run), text);
    }
}

TEST(a_damaged_baseline_is_refused_or_reads_back_line_by_line) {
    const char *const originals[] = {file_text(DATA("baseline-1.txt")),
                                     file_text(DATA("baseline-2.txt"))};
    rng generator = {2};
    size_t accepted = 0;
    for (int i = 0; i < 5000; i++) {
        char *bytes = xstrdup(originals[i % 2]);
        const size_t size = mutate(&generator, bytes, strlen(bytes));
        baseline known;
        char *error = NULL;
        accepted += baseline_parse("damaged", bytes, size, &known, &error);
        CHECK(error == NULL || starts_with(error, "damaged:"));
        for (size_t j = 0; j < known.lines_count; j++) {
            baseline again = baseline_of(known.lines[j].text);
            CHECK(again.lines_count == 0 ||
                  same_text(again.lines[0].target, known.lines[j].target));
            baseline_free(&again);
        }
        baseline_free(&known);
        free(error);
        free(bytes);
    }
    CHECK(accepted > 250 && accepted < 4750);
}
