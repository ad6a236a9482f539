/* Each format is read back by a program that its users would use. */
#include "reports/formats/format.h"
#include "reports/text/text.h"
#include "tests/reports/samples.h"

#include <string.h>
#include <unistd.h>

static const char *xpath(const char *path, const char *query) {
    const outcome run = RUN("xmllint", "--xpath", query, path);
    CHECK_STATUS(run, 0);
    return run.out;
}

static outcome prove(report run) {
    return RUN("prove", "--norc", "--exec", "cat", saved_as(&run, "tap"));
}

static const char *rendered(report run) {
    const outcome html = RUN("cmark-gfm", "--unsafe", "-e", "table", "-e", "autolink", "-e",
                             "strikethrough", saved_as(&run, "markdown"));
    CHECK_STATUS(html, 0);
    return html.out;
}

/* Follows a path such as "runs/0/results". */
static const json_t *at(const json_t *value, const char *path) {
    char key[64];
    for (int used = 0; sscanf(path, "%63[^/]%n", key, &used) == 1;
         path += used + (path[used] == '/')) {
        value = json_is_array(value) ? json_array_get(value, (size_t)(key[0] - '0'))
                                     : json_object_get(value, key);
        CHECK_THAT(value != NULL, "there is no %s", path);
    }
    return value;
}

static const char *string_at(const json_t *value, const char *path) {
    return json_string_value(at(value, path));
}

static const json_t *sarif_run(report run) {
    return at(parse_json(written_as(&run, "sarif")), "runs/0");
}

static report incomplete_sample(void) {
    report run = report_of("a p.x sim pass");
    run.run.complete = false;
    return run;
}

TEST(every_format_takes_minimal_empty_and_hostile_reports) {
    const report minimal = read_sample(DATA("minimal.json"));
    const report empty = report_of("");
    const report hostile[] = {hostile_sample(), made_hostile(defects_sample())};
    for (size_t i = 0; i < report_formats_count; i++) {
        const char *option = report_formats[i]->option;
        CHECK_CONTAINS(written_as(&minimal, option), "destroy never returns");
        CHECK_CONTAINS(written_as(&minimal, option), "lastcall replay a --token t");
        CHECK(has_text(written_as(&empty, option)));
        for (size_t j = 0; j < COUNT_OF(hostile); j++) {
            check_no_ci_command(written_as(&hostile[j], option));
            if (!report_formats[i]->verbatim) {
                check_printable(written_as(&hostile[j], option));
            }
        }
    }
}

TEST(junit_is_red_exactly_where_the_gate_is) {
    report sample = full_sample();
    const char *path = saved_as(&sample, "junit");
    CHECK_TEXT(
        xpath(path,
              "concat(count(//testcase), count(//failure), count(//error), count(//skipped))"),
        "9313\n");
    CHECK_TEXT(xpath(path, "concat(/*/@tests, /*/@failures, /*/@errors, sum(//@skipped))"),
               "9313\n");
    CHECK_TEXT(xpath(path, "count(//testcase[@name = preceding::testcase/@name])"), "0\n");
    CHECK_CONTAINS(xpath(path, "string(//testcase[@name='my-pool pool.stops [sim]']/failure)"),
                   "'src/my pool.c' --token t1");
    sample.run.strict = true;
    CHECK_TEXT(xpath(saved_as(&sample, "junit"), "count(//failure)"), "4\n");
    sample = incomplete_sample();
    CHECK_TEXT(xpath(saved_as(&sample, "junit"), "concat(//error/@type, /*/@errors)"),
               "incomplete1\n");
}

TEST(junit_keeps_hostile_text_as_text) {
    const report sample = hostile_sample();
    const char *path = saved_as(&sample, "junit");
    CHECK_TEXT(xpath(path, "count(//testcase)"), "9\n");
    CHECK_CONTAINS(xpath(path, "string(//testcase/@name)"), HOSTILE_MARKUP);
    CHECK_CONTAINS(xpath(path, "string(//failure)"), HOSTILE_MARKUP);
    CHECK_CONTAINS(xpath(path, "string(//failure)"), " ##[error]x ");
}

TEST(prove_agrees_with_the_gate_whatever_the_text) {
    const report samples[] = {full_sample(), hostile_sample()};
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        const outcome run = prove(samples[i]);
        CHECK_STATUS(run, 1);
        CHECK_CONTAINS(run.out, "Tests: 9 Failed: 4)\n  Failed tests:  1, 4-5, 7\n");
        CHECK_LACKS(run.out, "Parse errors");
    }
    CHECK_STATUS(prove(report_of("a p.x sim pass  a p.y sim deviates  a p.z sim skip")), 0);
    CHECK_STATUS(prove(report_of("")), 0);
    CHECK_STATUS(prove(incomplete_sample()), 1);
}

TEST(markdown_has_a_matrix_with_versions) {
    const char *html = rendered(full_sample());
    CHECK_CONTAINS(html, "<th>Rule</th>\n<th>my-pool 1.4</th>\n<th>other</th>");
    CHECK_CONTAINS(html, "<td>pool.order</td>\n<td>sim: pass</td>\n<td>sim: skip</td>");
    CHECK_CONTAINS(html, "<td></td>\n<td>tsan: <strong>fail</strong> (known)</td>");
    CHECK_CONTAINS(html, "<td>1 of 2</td>\n<td>LC_ONE_PER_PROCESS</td>");
    CHECK_CONTAINS(html, "\"language-sh\">lastcall replay 'src/my pool.c' --token t1\n</code>");
    CHECK_CONTAINS(rendered(incomplete_sample()), "the run is incomplete");
}

TEST(markdown_leads_with_defects_and_folds_known_ones) {
    const report sample = defects_sample();
    const char *html = rendered(sample);
    check_order(html, "<h3>my-pool: destroy frees", "<h3>my-pool: add keeps");
    check_order(html, "<h3>my-pool: add keeps", "<td>resume is lost</td>");
    check_order(html, "<td>bug 12</td>", "Rules by target");
    CHECK_CONTAINS(html, "40 | pthread_mutex_unlock(&amp;p-&gt;lock);");
    CHECK_CONTAINS(html, "Adding the operation shutdown");
    CHECK_EQUAL(occurrences(html, "cannot be checked"), 1);
    CHECK_LACKS(html, "no timed wait");
    CHECK_LACKS(html, "replay t4");
    CHECK_CONTAINS(LASTCALL("report", DATA("schema-1-defects.json"), "-v", "--markdown", "-").out,
                   "replay t4");
}

TEST(the_headline_never_says_more_than_the_results) {
    static const char *const cases[][2] = {
        {"a p.x sim pass  a p.y sim skip", "**Every rule that was checked held.**"},
        {"a p.x sim skip", "**Nothing was checked.**"},
        {"a p.x sim pass  a p.y sim inconclusive", "**No verdict.**"},
        {"a p.x sim deviates", "**No failures, but some advice is not followed.**"},
        {"a p.x sim fail  a p.y sim inconclusive", "**1 defect found.**"},
        {"a p.x sim fail:ab  a p.y sim fail:b  a p.z sim deviates:c", "**2 defects found.**"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const report run = report_of(cases[i][0]);
        CHECK_CONTAINS(written_as(&run, "markdown"), cases[i][1]);
    }
}

TEST(markdown_gains_no_elements_from_hostile_text) {
    const char *html = rendered(hostile_sample());
    CHECK_CONTAINS(html, "<th>my-pool&lt;/script&gt;&lt;img src=x "
                         "onerror=alert(1)&gt;]]&gt;&amp;amp;&quot;'|`x`*y*[z](u)");
    CHECK_EQUAL(occurrences(html, "<"), occurrences(rendered(full_sample()), "<"));
}

TEST(sarif_places_findings_in_the_source) {
    const json_t *run = sarif_run(full_sample());
    CHECK_EQUAL(json_array_size(at(run, "results")), 2);
    const json_t *first = at(run, "results/0");
    CHECK_TEXT(string_at(first, "ruleId"), "pool.stops");
    CHECK_TEXT(string_at(first, "level"), "error");
    CHECK_TEXT(string_at(first, "locations/0/physicalLocation/artifactLocation/uri"),
               "src/my%20pool.c");
    CHECK_EQUAL(json_integer_value(at(first, "locations/0/physicalLocation/region/startLine")), 71);
    CHECK_EQUAL(
        json_integer_value(at(first, "codeFlows/0/threadFlows/1/locations/0/executionOrder")), 3);
    CHECK_TEXT(string_at(run, "results/1/level"), "warning");
    CHECK_EQUAL(json_integer_value(at(run, "results/1/ruleIndex")), 2);
    CHECK_TEXT(string_at(run, "tool/driver/rules/2/id"), "pool.drains");
    CHECK_TEXT(string_at(run, "properties/knownDefects/1/known"), "reported upstream");
    CHECK_CONTAINS(string_at(run, "invocations/0/toolExecutionNotifications/0/message/text"),
                   "known.txt:3");
    CHECK_CONTAINS(string_at(run, "invocations/0/toolExecutionNotifications/1/message/text"),
                   "msgrcv");
    CHECK(json_is_false(at(sarif_run(incomplete_sample()), "invocations/0/executionSuccessful")));
}

TEST(sarif_has_a_result_for_each_new_defect) {
    const json_t *run = sarif_run(defects_sample());
    CHECK_EQUAL(json_array_size(at(run, "results")), 3);
    CHECK_TEXT(string_at(run, "results/0/properties/defect"), ID_B);
    CHECK_CONTAINS(string_at(run, "results/0/message/text"),
                   "pool.stops, process.no-use-after-free");
    CHECK_TEXT(string_at(run, "results/0/relatedLocations/0/message/text"), "freed here");
    CHECK_TEXT(string_at(run, "properties/knownDefects/0/known"), "bug 12");
    CHECK(json_is_false(at(run, "invocations/0/executionSuccessful")));
}

TEST(an_alert_keeps_its_identity_when_rules_lanes_and_other_defects_change) {
    const json_t *before = sarif_run(report_of("t p.x sim fail:ab  t process.no-hang sim fail:ab"));
    const json_t *after =
        sarif_run(report_of("t p.y tsan fail:b  t process.no-hang tsan fail:b  u p.y sim fail:b"));
    const json_t *prints = at(before, "results/1/partialFingerprints");
    CHECK(json_equal(prints, at(after, "results/0/partialFingerprints")));
    CHECK(json_equal(at(before, "results/1/ruleId"), at(after, "results/0/ruleId")));
    CHECK(!json_equal(prints, at(before, "results/0/partialFingerprints")));
    CHECK(!json_equal(prints, at(after, "results/1/partialFingerprints")));
}

TEST(sarif_paths_are_relative_to_the_current_folder_where_they_can_be) {
    const report sample = full_sample();
    const char *const cases[][2] = {
        {text_of("%s/lib/a#b.c", getcwd(NULL, 0)), "lib/a%23b.c"},
        {"./c:é.c", "c%3A%C3%A9.c"},
        {"/no such/pool.h", "file:///no%20such/pool.h"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        text_replace(&sample.results[0].witnesses[0].at.file, xstrdup(cases[i][0]));
        CHECK_TEXT(string_at(sarif_run(sample),
                             "results/0/locations/0/physicalLocation/artifactLocation/uri"),
                   cases[i][1]);
    }
}

TEST(sarif_messages_gain_no_links_or_placeholders) {
    const json_t *first = at(sarif_run(hostile_sample()), "results/0");
    CHECK_CONTAINS(string_at(first, "message/text"), "\\[z\\](u)");
    CHECK_CONTAINS(string_at(first, "message/text"), "{{0}}");
    CHECK_CONTAINS(string_at(first, "properties/replay"), HOSTILE_MARKUP);
}

TEST(a_trace_has_a_track_per_thread_and_a_slice_per_step) {
    const report sample = full_sample();
    const json_t *events = at(parse_json(written_as(&sample, "trace")), "traceEvents");
    CHECK_TEXT(string_at(events, "0/args/name"), "my-pool pool.stops [sim]");
    CHECK_TEXT(string_at(events, "2/args/name"), "thread 1 worker");
    CHECK_TEXT(string_at(events, "6/name"), "preemption: is preempted after reading the stop flag");
    CHECK_TEXT(string_at(events, "6/args/at"), "work at src/my pool.c:32");
    CHECK(json_equal(at(events, "6/tid"), at(events, "2/tid")));
    CHECK_EQUAL(json_integer_value(at(events, "6/ts")), 3000);
}
