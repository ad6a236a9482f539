#include "reports/text/ci_log.h"
#include "reports/text/text.h"
#include "tests/reports/samples.h"

#include <stdlib.h>

TEST(text_that_is_no_command_stays_as_it_is) {
    const char *text = "## Heading [a](b)\nstd::thread ::f #[x] a##b(c[1])\n | ::error::\n";
    CHECK_TEXT(text_for_log(text, SPELT_AS_TEXT), text);
}

TEST(no_arrangement_of_marks_is_left_as_a_command_and_json_reads_back) {
    static const char *const pieces[] = {"#", "##", "[", ":", "::", " ", "\n", "vso", "\xc2\xa0"};
    rng generator = {5};
    text_buffer all;
    text_open(&all);
    for (int i = 0; i < 20000; i++) {
        fputs(pieces[rng_below(&generator, COUNT_OF(pieces))], all.out);
    }
    char *text = text_close(&all);
    check_no_ci_command(text_for_log(text, SPELT_AS_TEXT));
    check_no_ci_command(text_for_log(text, SPELT_AS_MARKUP));
    const char *json = text_for_log(json_dumps(json_pack("[s]", text), 0), SPELT_AS_JSON);
    check_no_ci_command(json);
    CHECK_TEXT(json_string_value(json_array_get(parse_json(json), 0)), text);
    free(text);
}
