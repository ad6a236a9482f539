/* A defect keeps its identity through merging, the JSON and baselines. */
#include "reports/files/merge_files.h"
#include "reports/model/merge.h"
#include "reports/text/text.h"
#include "tests/reports/samples.h"

#include <string.h>

/* "a:a(p.x,p.y) ", with the first letter of each id. */
static const char *listed_in_json(report run) {
    const json_t *defects = json_object_get(parse_json(written_as(&run, "json")), "defects");
    const char *text = defects != NULL ? "" : "absent";
    for (size_t i = 0; i < json_array_size(defects); i++) {
        const json_t *each = json_array_get(defects, i);
        const json_t *rules = json_object_get(each, "rules");
        text = text_of("%s%s:%c(", text, text_at(each, "target"), text_at(each, "id")[0]);
        for (size_t j = 0; j < json_array_size(rules); j++) {
            text = text_of("%s%s%s", text, j > 0 ? "," : "",
                           json_string_value(json_array_get(rules, j)));
        }
        text = text_of("%s) ", text);
    }
    return text;
}

static report merged(report one, report other) {
    report whole;
    char *error = NULL;
    CHECK_THAT(report_merge_files(ARGUMENTS(saved_as(&one, "json"), saved_as(&other, "json")), 2,
                                  &whole, &error),
               "%s", error);
    return whole;
}

static report judged(const char *results, const char *entries) {
    const report run = report_of(results);
    status_with(run, entries);
    return run;
}

TEST(witnesses_with_one_id_and_target_are_one_defect) {
    static const char *const cases[][2] = {
        {"t p.x sim pass", ""},
        {"t p.x sim fail:a  t p.y tsan fail:a  t p.y sim fail:a", "t:a(p.x,p.y) "},
        {"t p.x sim fail:ab  t p.y sim fail:b", "t:a(p.x) t:b(p.x,p.y) "},
        {"t p.x sim fail:a  u p.x sim fail:a", "t:a(p.x) u:a(p.x) "},
        {"t p.w sim deviates:c  t p.x sim fail:A  u p.x sim fail:b", "u:b(p.x) t:a(p.x) t:c(p.w) "},
        {"t p.x sim fail:AB  t p.y sim fail:b", "t:b(p.x,p.y) t:a(p.x) "},
        {"t pool.has-lifecycle sim deviates:a", ""},
        {"t p.x sim fail", "absent"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        CHECK_TEXT(listed_in_json(report_of(cases[i][0])), cases[i][1]);
    }
}

TEST(a_file_with_defects_survives_a_round_trip_with_keys_of_a_later_release) {
    const report sample = defects_sample();
    CHECK(json_equal(parse_json(written_as(&sample, "json")),
                     parse_json(file_text(DATA("schema-1-defects.json")))));
    sample.defects[0].extra = xstrdup("{\"age\": 3}");
    const report whole = merged(sample, report_of("t p.x sim pass"));
    CHECK_CONTAINS(written_as(&whole, "json"), "\"age\": 3");
}

TEST(however_sightings_are_split_and_merged_the_defects_are_the_same) {
    rng generator = {3};
    for (int round = 0; round < 200; round++) {
        report parts[2] = {report_of(""), report_of("")};
        unsigned failing[2] = {0};
        unsigned seen[2] = {0};
        for (int i = 0; i < 6; i++) {
            const uint32_t rule = rng_below(&generator, 2);
            const uint32_t id = rng_below(&generator, 3);
            const bool fails = rng_below(&generator, 2) == 0;
            const report one = report_of(
                text_of("t p.%u sim %s:%c", rule, fails ? "fail" : "deviates", (int)('a' + id)));
            report_merge_result(&parts[rng_below(&generator, 2)], one.results);
            seen[rule] |= 1U << id;
            failing[rule] |= (unsigned)fails << id;
        }
        for (size_t i = 0; i < parts[1].results_count; i++) {
            report_merge_result(&parts[0], &parts[1].results[i]);
        }
        const defect_list found = defects_of(&parts[0]);
        CHECK_EQUAL(found.count, __builtin_popcount(seen[0] | seen[1]));
        for (size_t i = 0; i < found.count; i++) {
            const int id = found.items[i].id[0] - 'a';
            CHECK_EQUAL(found.items[i].sightings_count, (seen[0] >> id & 1) + (seen[1] >> id & 1));
            CHECK_EQUAL(found.items[i].verdict == VERDICT_FAIL,
                        (failing[0] | failing[1]) >> id & 1);
        }
    }
}

TEST(a_merge_hides_nothing_behind_a_known_or_blocking_defect) {
    const report known = judged("t p.x sim fail:a", "t p.x fail " ID_A);
    const report same = merged(report_of("t p.x sim fail:a"), known);
    CHECK_EQUAL(gate_exit_status(&same), GATE_CLEAR);
    const report more = merged(known, report_of("t p.x sim fail:ba"));
    CHECK_EQUAL(gate_exit_status(&more), GATE_UNEXPECTED);
    report milder = merged(known, report_of("t p.x sim deviates:b"));
    CHECK_EQUAL(gate_exit_status(&milder), GATE_CLEAR);
    milder.run.strict = true;
    CHECK_EQUAL(gate_exit_status(&milder), GATE_UNEXPECTED);
    const result *doubted = merged(known, report_of("t p.x sim inconclusive")).results;
    CHECK(doubted->partial);
    CHECK_CONTAINS(doubted->note, "had no verdict");
    CHECK(merged(report_of("t p.x sim inconclusive:a"), report_of("t p.x sim inconclusive"))
              .results[0]
              .blocked_by == NULL);
}

TEST(an_entry_with_an_id_covers_that_defect_alone_under_any_rule) {
    static const struct {
        const char *results;
        const char *entries;
        gate_status status;
    } cases[] = {
        {"t p.x sim fail:a", "t p.x fail " ID_A, 0},
        {"t p.x sim fail:ab", "t p.x fail " ID_A, 1},
        {"t p.x sim fail:ab", "t p.x fail " ID_A "\nt p.y fail " ID_B, 0},
        {"t p.x sim fail:ab", "t p.x fail", 0},
        {"t p.x sim fail:a  t p.y sim fail:a", "t p.x fail", 1},
        {"t p.x sim pass  t p.y tsan fail:a", "t p.x fail " ID_A, 0},
        {"t p.x sim fail:a", "u p.x fail " ID_A, 1},
        {"t p.x sim fail:a", "t p.x deviates " ID_A, 1},
        {"t p.x sim fail", "t p.x fail " ID_A, 1},
        {"t p.x sim fail:a  t p.y sim inconclusive:a", "t p.x fail " ID_A, 3},
        /* Stale, or not searched for. */
        {"t p.x sim pass", "t p.x fail " ID_A, 1},
        {"t p.x sim fail:a", "t p.x fail " ID_A "\nt p.x fail " ID_B, 1},
        {"t p.x sim pass  u p.x sim fail:a", "t p.x fail " ID_A "\nu p.x fail " ID_A, 1},
        {"t p.x sim skip  t p.y sim pass", "t p.x fail " ID_A, 0},
        {"t p.y sim pass", "t p.x fail " ID_A, 0},
        {"t p.x sim inconclusive  t p.x native pass", "t p.x fail " ID_A, 3},
        {"t p.x sim fail", "t p.x fail\nt p.x fail " ID_A, 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const gate_status status = status_with(report_of(cases[i].results), cases[i].entries);
        CHECK_THAT(status == cases[i].status, "%s with %s gives %d", cases[i].results,
                   cases[i].entries, status);
    }
}

TEST(only_a_whole_search_retires_a_defect) {
    const char *entries = "t p.x fail " ID_A " # old\nt p.x fail " ID_B;
    report run = judged("t p.x sim pass", entries);
    CHECK_TEXT(run.results[0].stale,
               "known.txt:1 lists the defect " ID_A
               " (old), but no run shows it now; remove that line\n"
               "known.txt:2 lists the defect " ID_B ", but no run shows it now; remove that line");
    const report whole = merged(run, judged("t p.y native fail:a", entries));
    CHECK(starts_with(whole.results[0].stale, "known.txt:2 "));
    run.run.shard = run.run.shards = 2;
    CHECK_EQUAL(status_with(run, entries), 0);
    run.run.shard = run.run.shards = 0;
    run.results[0].partial = true;
    CHECK_EQUAL(status_with(run, entries), 0);
}

TEST(a_written_baseline_names_each_defect_once) {
    const report run =
        report_of("t process.no-hang sim fail:ab  t p.x sim fail:a  t p.z sim deviates:c "
                  "t pool.has-lifecycle sim deviates:d");
    const char *text = rewritten("", run);
    CHECK_TEXT(text, "# lastcall baseline 2\n# TARGET RULE VERDICT [DEFECT]  # reason\n"
                     "t p.x fail " ID_A "  # mistake a\n"
                     "t process.no-hang fail " ID_B "  # mistake b\n"
                     "t p.z deviates " ID_C "  # mistake c\n"
                     "t pool.has-lifecycle deviates\n");
    CHECK_TEXT(rewritten(text, run), text);
}

TEST(rewriting_follows_defects_and_raises_the_version_only_for_them) {
    const char *first = "# lastcall baseline 1\nt p.x fail # all of it\n";
    CHECK_TEXT(rewritten(first, report_of("t p.x sim fail:ab")), first);
    CHECK_TEXT(rewritten(first, report_of("t p.x sim fail:a  t p.y sim fail:b")),
               "# lastcall baseline 2\nt p.x fail # all of it\nt p.y fail " ID_B "  # mistake b\n");
    CHECK_TEXT(rewritten("t p.x deviates " ID_A " # why\nt p.x fail " ID_B "\n",
                         report_of("t p.x sim fail:a")),
               "# lastcall baseline 2\nt p.x fail " ID_A "  # why\n");
}

TEST(a_new_baseline_takes_its_reasons_from_one_of_version_1) {
    const baseline old = baseline_of("t process.no-hang fail # bug 7\n");
    const report run = report_of("t p.x sim fail:a  t process.no-hang sim fail:a");
    baseline fresh = {0};
    baseline_update(&fresh, &run, &old);
    CHECK_CONTAINS(saved_text(&fresh), "\nt p.x fail " ID_A "  # bug 7\n");
}

TEST(any_summary_makes_a_line_that_reads_back) {
    const char *const summaries[] = {hostile_text, text_of("%0199dé%05000d", 1, 2), "##[error]",
                                     ""};
    for (size_t i = 0; i < COUNT_OF(summaries); i++) {
        const report run = report_of("t p.x sim fail:a");
        text_replace(&run.results[0].witnesses[0].summary, xstrdup(summaries[i]));
        const char *text = rewritten("", run);
        check_no_ci_command(text);
        CHECK_EQUAL(status_with(run, text), 0);
    }
}
