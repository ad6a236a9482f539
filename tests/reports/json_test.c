#include "reports/files/json.h"
#include "reports/model/record.h"
#include "reports/text/text.h"
#include "tests/reports/samples.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SCHEMA (SOURCE_DIR "/docs/result.schema.json")
#define RESULT_START \
    "{\"schema\":1,\"results\":[{\"target\":\"a\",\"rule\":\"b.c\",\"lane\":\"sim\""

static const char *refusal(const char *text) {
    report parsed;
    char *error = NULL;
    CHECK_THAT(!report_parse("r.json", text, strlen(text), &parsed, &error), "accepted %s", text);
    CHECK_EQUAL(parsed.results_count, 0);
    return error;
}

static outcome validate(const char *path) {
    return RUN("/usr/bin/python3", "-m", "jsonschema", "-i", path, SCHEMA);
}

TEST(the_first_released_format_survives_a_round_trip) {
    const report sample = full_sample();
    CHECK_TEXT(sample.run.seed, "18446744073709551615");
    CHECK_EQUAL(sample.results[0].witnesses[0].threads[1].stack[1].offset, 4660);
    CHECK(json_equal(parse_json(written_as(&sample, "json")),
                     parse_json(file_text(DATA("schema-1.json")))));
}

TEST(a_minimal_file_is_a_complete_run) {
    const report sample = read_sample(DATA("minimal.json"));
    CHECK(sample.run.complete);
    CHECK_EQUAL(sample.results[0].verdict, VERDICT_FAIL);
    CHECK_EQUAL(sample.results[1].schedules, 50);
}

TEST(keys_from_a_later_release_are_kept) {
    const report sample = read_sample(
        put_file(temp_folder(), "r.json",
                 RESULT_START ",\"verdict\":\"pass\",\"cost\":{\"x\":[1]},\"witnesses\":[{\"at\":{"
                              "\"column\":7}}]}],\"host\":\"ci\"}"));
    const char *again = written_as(&sample, "json");
    CHECK_CONTAINS(again, "\"cost\": {");
    CHECK_CONTAINS(again, "\"column\": 7");
    CHECK_CONTAINS(again, "\"host\": \"ci\"");
}

TEST(a_workers_result_needs_no_target_and_loses_private_keys) {
    result read;
    char *error = NULL;
    CHECK(result_from_json(parse_json("{\"verdict\":\"skip\",\"schedules\":2.0,\"private\":1}"),
                           &read, &error));
    CHECK_EQUAL(read.schedules, 2);
    CHECK(read.extra == NULL);
}

TEST(what_is_written_meets_the_schema_and_a_wrong_file_does_not) {
    report sample = full_sample();
    CHECK_STATUS(validate(saved_as(&sample, "json")), 0);
    CHECK_STATUS(validate(DATA("minimal.json")), 0);
    CHECK_STATUS(validate(DATA("schema-1-defects.json")), 0);
    text_replace(&sample.results[0].replay, NULL);
    CHECK_CONTAINS(validate(saved_as(&sample, "json")).err, "'replay' is a required property");
}

static void check_described(const json_t *schema, const json_t *object, const record_type *type) {
    const json_t *properties = json_object_get(object, "properties");
    size_t count = type == &report_type; /* for "schema" */
    for (const field *each = type->fields; each->key != NULL; each++, count++) {
        const json_t *property = json_object_get(properties, each->key);
        CHECK_THAT(property != NULL, "the schema lacks %s", each->key);
        if (each->of != NULL) {
            const json_t *link =
                each->type == FIELD_LIST ? json_object_get(property, "items") : property;
            check_described(
                schema,
                json_object_get(json_object_get(schema, "$defs"), basename(text_at(link, "$ref"))),
                each->of);
        }
    }
    CHECK_EQUAL(json_object_size(properties), count);
}

TEST(the_schema_describes_exactly_the_fields_of_the_model) {
    const json_t *schema = parse_json(file_text(SCHEMA));
    check_described(schema, schema, &report_type);
}

TEST(bad_files_are_refused_with_place_and_cause) {
    static const char *const cases[][2] = {
        {" \n", "r.json: holds no JSON"},
        {"{\"schema\":1,\n\"results\":[", "r.json:2:11: not valid JSON"},
        {"[]", "not a result file"},
        {"{\"schema\":2,\"results\":7}", "has schema 2, but this lastcall reads up to schema 1"},
        {"{\"schema\":1}", "results is missing"},
        {"{\"schema\":1,\"results\":[],\"results\":[]}", "duplicate"},
        {"{\"schema\":1,\"results\":[3]}", "results[0] must be an object"},
        {"{\"schema\":1,\"results\":[],\"run\":{\"shard\":3,\"shards\":2}}", "no shard 3/2"},
        {RESULT_START "}]}", "results[0].verdict is missing"},
        {RESULT_START ",\"verdict\":\"fine\"}]}", "results[0].verdict must be pass, fail"},
        {RESULT_START ",\"verdict\":\"pass\",\"schedules\":-1}]}", "schedules must be a whole"},
        {RESULT_START ",\"verdict\":\"pass\",\"schedules\":1.5}]}", "schedules must be a whole"},
        {RESULT_START ",\"verdict\":\"fail\",\"witnesses\":[{\"at\":{\"file\":1}}]}]}",
         "results[0].witnesses[0].at.file must be a string"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        CHECK_CONTAINS(refusal(cases[i][0]), cases[i][1]);
    }
}

TEST(nesting_size_and_counts_are_limited) {
    CHECK_CONTAINS(refusal(memset(xcalloc(100001, 1), '[', 100000)), "limit of 32 levels");

    const char *huge = put_file(temp_folder(), "huge.json", "");
    CHECK(truncate(huge, ((off_t)REPORT_MAX_MIB << 20) + 1) == 0);
    report sample;
    char *error = NULL;
    CHECK(!report_read(huge, &sample, &error));
    CHECK_CONTAINS(error, "larger than the limit of 256 MiB");

    sample = report_of("");
    for (int i = 0; i <= REPORT_MAX_RULES; i++) {
        report_add_rule(&sample)->id = xasprintf("rule.%d", i);
    }
    CHECK_CONTAINS(refusal(written_as(&sample, "json")), "1001 rules, more than the limit of 1000");
}

TEST(brackets_in_strings_are_not_nesting) {
    report sample = report_of("a b.c sim pass");
    sample.results[0].message = xasprintf("\\\"%s", (char *)memset(xcalloc(101, 1), '[', 100));
    CHECK_TEXT(read_sample(saved_as(&sample, "json")).results[0].message,
               sample.results[0].message);
}

TEST(a_file_redirected_as_utf_16_reads_the_same) {
    const char *wide = text_of("%s/wide.json", temp_folder());
    CHECK_STATUS(RUN("iconv", "-f", "UTF-8", "-t", "UTF-16", "-o", wide, DATA("minimal.json")), 0);
    CHECK_TEXT(read_sample(wide).results[0].message, "destroy never returns");
}

TEST(controls_are_kept_and_invalid_bytes_are_spelt_out) {
    const report sample = hostile_sample();
    const report again = read_sample(saved_as(&sample, "json"));
    CHECK_CONTAINS(again.results[0].message, HOSTILE_MARKUP);
    CHECK_CONTAINS(again.results[0].message, "\a\r\\xff\\xc0\\xaf\\xed\\xa0\\x80\xc2\x9b");
    CHECK_CONTAINS(again.results[0].message, " ##[error]x ");
    const report with_nul =
        read_sample(put_file(temp_folder(), "r.json",
                             RESULT_START ",\"verdict\":\"pass\",\"message\":\"a\\u0000b\"}]}"));
    CHECK_TEXT(with_nul.results[0].message, "a\\x00b");
}

static char *json_text(const report *source) {
    text_buffer text;
    report_write_json(text_open(&text), source);
    return text_close(&text);
}

static void check_round_trip(const report *first) {
    char *once = json_text(first);
    report second;
    char *error = NULL;
    CHECK_THAT(report_parse("again", once, strlen(once), &second, &error), "%s", error);
    char *twice = json_text(&second);
    CHECK_TEXT(twice, once);
    free(once);
    free(twice);
    report_free(&second);
}

TEST(a_damaged_file_is_refused_or_survives_a_round_trip) {
    const char *const originals[] = {file_text(DATA("schema-1.json")),
                                     file_text(DATA("schema-1-defects.json"))};
    rng generator = {1};
    size_t accepted = 0;
    for (int i = 0; i < 1000; i++) {
        char *bytes = xstrdup(originals[i % 2]);
        const size_t size = mutate(&generator, bytes, strlen(bytes));
        report parsed;
        char *error = NULL;
        if (report_parse("damaged", bytes, size, &parsed, &error)) {
            accepted++;
            check_round_trip(&parsed);
        } else {
            CHECK(starts_with(error, "damaged:"));
        }
        report_free(&parsed);
        free(error);
        free(bytes);
    }
    CHECK(accepted > 50 && accepted < 950);
}
