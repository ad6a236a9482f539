#include "tests/reports/samples.h"

#include "reports/files/json.h"
#include "reports/formats/format.h"
#include "reports/model/record.h"
#include "reports/text/text.h"

#include <string.h>

const char hostile_text[] =
    HOSTILE_MARKUP " # SKIP \\# TODO {0} %s%n www.example.org a@example.org :smile: "
                   "\x1b[2J\x1b]0;title\a\r\xff\xc0\xaf\xed\xa0\x80\xc2\x9b\xef\xbf\xbf"
                   "\nok 99\nBail out!\n```\n# heading\n::error::x\n  ...\n<!-- \\";

report read_sample(const char *path) {
    report sample;
    char *error = NULL;
    CHECK_THAT(report_read(path, &sample, &error), "%s", error);
    return sample;
}

report full_sample(void) { return read_sample(DATA("schema-1.json")); }

static char *copy_hostile(const char *text, unsigned traits) {
    (void)traits;
    return text != NULL ? xasprintf("%s%s", text, hostile_text) : NULL;
}

report hostile_sample(void) {
    report plain = full_sample();
    report hostile;
    record_copy(&report_type, &plain, &hostile, copy_hostile);
    report_free(&plain);
    return hostile;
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
        CHECK(verdict_parse(words[3], &added->verdict));
    }
    return made;
}

const char *saved_as(const report *source, const char *option) {
    const char *path = text_of("%s/report.%s", temp_folder(), option);
    char *error = NULL;
    CHECK_THAT(report_save(source, report_format_find(option), path, &error), "%s", error);
    return path;
}

const char *written_as(const report *source, const char *option) {
    return file_text(saved_as(source, option));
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
