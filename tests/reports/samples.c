#include "tests/reports/samples.h"

#include "reports/files/json.h"
#include "reports/formats/format.h"
#include "reports/model/record.h"
#include "reports/text/text.h"

#include <ctype.h>
#include <string.h>

const char hostile_text[] =
    HOSTILE_MARKUP " # SKIP \\# TODO {0} %s%n www.example.org a@example.org :smile: "
                   "\x1b[2J\x1b]0;title\a\r\xff\xc0\xaf\xed\xa0\x80\xc2\x9b\xef\xbf\xbf"
                   "\nok 99\nBail out!\n```\n# heading\n::error::x\n\xc2\xa0\t::warning::x "
                   "##[error]x ##vso[task.complete]x "
                   "##teamcity[message]\n  ...\n<!-- \\";

report read_sample(const char *path) {
    report sample;
    char *error = NULL;
    CHECK_THAT(report_read(path, &sample, &error), "%s", error);
    return sample;
}

report full_sample(void) { return read_sample(DATA("schema-1.json")); }

report defects_sample(void) { return read_sample(DATA("schema-1-defects.json")); }

static char *copy_hostile(const char *text, unsigned traits) {
    (void)traits;
    return text != NULL ? xasprintf("%s%s", text, hostile_text) : NULL;
}

report made_hostile(report plain) {
    report hostile;
    record_copy(&report_type, &plain, &hostile, copy_hostile);
    report_free(&plain);
    return hostile;
}

static void add_defects(result *owner, const char *letters) {
    for (; *letters != '\0'; letters++) {
        char id[] = ID_A;
        memset(id, tolower((unsigned char)*letters), strlen(ID_A));
        if (!verdict_is_finding(owner->verdict)) {
            owner->blocked_by = xstrdup(id);
            return;
        }
        *APPEND(owner->witnesses, owner->witnesses_count) =
            (witness){.defect = xstrdup(id),
                      .summary = xasprintf("mistake %c", id[0]),
                      .fault = isupper((unsigned char)*letters) ? xstrdup("no-memory") : NULL};
    }
}

report report_of(const char *lines) {
    report made = {.run.complete = true};
    char words[4][64];
    for (int used = 0;
         sscanf(lines, "%63s %63s %63s %63s%n", words[0], words[1], words[2], words[3], &used) == 4;
         lines += used) {
        result *added = report_add_result(&made);
        *added = (result){.target = xstrdup(words[0]),
                          .rule = xstrdup(words[1]),
                          .lane = xstrdup(words[2]),
                          .schedules = 10};
        char *letters = words[3];
        CHECK(verdict_parse(strsep(&letters, ":"), &added->verdict));
        add_defects(added, or_empty(letters));
    }
    return made;
}

const char *saved_as(const report *source, const char *option) {
    const char *path = text_of("%s/report.%s", temp_folder(), option);
    char *error = NULL;
    CHECK_THAT(report_save(source, report_format_find(option), false, path, &error), "%s", error);
    return path;
}

const char *written_as(const report *source, const char *option) {
    return file_text(saved_as(source, option));
}

void check_order(const char *text, const char *first, const char *second) {
    CHECK_CONTAINS(text, first);
    CHECK_CONTAINS(text, second);
    CHECK_THAT(strstr(text, first) < strstr(text, second), "'%s' comes after '%s' in:\n%s", first,
               second, text);
}

void check_no_ci_command(const char *text) {
    const char *path = put_file(temp_folder(), "log", text);
    CHECK_STATUS(RUN("env", "LC_ALL=C", "grep", "-anP", "##[a-z]*\\[|^[\\s\\x80-\\xff]*::", path),
                 1);
}

size_t occurrences(const char *text, const char *part) {
    size_t count = 0;
    for (; (text = strstr(text, part)) != NULL; text += strlen(part)) {
        count++;
    }
    return count;
}

void check_printable(const char *text) {
    const char *path = put_file(temp_folder(), "text", text);
    CHECK_STATUS(RUN("iconv", "-f", "UTF-8", "-t", "UTF-16", "-o", "/dev/null", path), 0);
    CHECK_STATUS(
        RUN("env", "LC_ALL=C.UTF-8", "grep", "-anP", "[\\x00-\\x08\\x0b-\\x1f\\x7f-\\x9f]", path),
        1);
}

size_t mutate(rng *generator, char *bytes, size_t size) {
    static const char telling[] = "\0\n\r\"'\\#{}[],:-0e \xff\xfe\xc3";
    for (uint32_t left = 1 + rng_below(generator, 3); left > 0 && size > 1; left--) {
        const size_t at = rng_below(generator, (uint32_t)size);
        if (rng_below(generator, 3) == 0) {
            memmove(bytes + at, bytes + at + 1, --size - at);
        } else {
            bytes[at] = telling[rng_below(generator, sizeof telling - 1)];
        }
    }
    return size;
}

baseline baseline_of(const char *text) {
    baseline known;
    char *error = NULL;
    CHECK_THAT(baseline_parse("known.txt", text, strlen(text), &known, &error), "%s", error);
    return known;
}

gate_status status_with(report run, const char *entries) {
    const baseline known = baseline_of(entries);
    gate_apply_baseline(&run, &known);
    return gate_exit_status(&run);
}

const char *saved_text(const baseline *known) {
    const char *path = text_of("%s/known.txt", temp_folder());
    char *error = NULL;
    CHECK_THAT(baseline_save(known, path, &error), "%s", error);
    return file_text(path);
}

const char *rewritten(const char *entries, report run) {
    baseline known = baseline_of(entries);
    baseline_update(&known, &run, &(baseline){0});
    return saved_text(&known);
}
