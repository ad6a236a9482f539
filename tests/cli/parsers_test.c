#include "base/random.h"
#include "harness/cli/values.h"
#include "harness/runner/targets/depfile.h"
#include "harness/runner/targets/shipped.h"
#include "tests/support/lastcall.h"

#include <inttypes.h>
#include <signal.h>
#include <string.h>

enum { ROUNDS = 2000 };

static const char *random_text(rng *random, const char *const *pieces, size_t count) {
    const char *text = "";
    for (uint32_t left = rng_below(random, 8); left > 0; left--) {
        text = text_of("%s%s", text, pieces[rng_below(random, (uint32_t)count)]);
    }
    return text;
}

TEST(numbers_are_digits_within_bounds) {
    rng random = {1};
    uint64_t read = 0;
    for (int round = 0; round < ROUNDS; round++) {
        const uint64_t number = rng_next(&random) >> rng_below(&random, 64);
        const uint64_t most = rng_next(&random) >> rng_below(&random, 64);
        CHECK_EQUAL(parse_number(text_of("%" PRIu64, number), 0, most, &read), number <= most);
        CHECK(number > most || read == number);
    }
    const char *const bad[] = {"", "+1", "-1", " 1", "1 ", "0x10", "1e3", "18446744073709551616"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        CHECK_THAT(!parse_number(bad[i], 0, UINT64_MAX, &read), "took '%s'", bad[i]);
    }
}

TEST(durations_add_up) {
    rng random = {2};
    uint64_t ms = 0;
    for (int round = 0; round < ROUNDS; round++) {
        const uint64_t wanted = 1 + (uint64_t)rng_below(&random, 100000000);
        CHECK(parse_duration(text_of("%" PRIu64 "h%" PRIu64 "m%" PRIu64 ".%03" PRIu64 "s",
                                     wanted / 3600000, wanted / 60000 % 60, wanted / 1000 % 60,
                                     wanted % 1000),
                             &ms));
        CHECK_EQUAL(ms, wanted);
    }
    CHECK(parse_duration("30", &ms) && ms == 30000);
    CHECK(parse_duration("250ms", &ms) && ms == 250);
    const char *const bad[] = {"",   "0s",   "s",    "-1s",   "1.s",   ".5s",
                               "1d", "1m30", "30 s", "0.1ms", "9999h", "99999999999999999999s"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        CHECK_THAT(!parse_duration(bad[i], &ms), "took '%s'", bad[i]);
    }
}

TEST(a_stop_signal_reads_the_same_in_each_spelling) {
    unsigned taken = 0;
    for (int number = 1; number < SIGRTMIN; number++) {
        const char *name = sigabbrev_np(number) != NULL ? sigabbrev_np(number) : "";
        const char *const spellings[] = {name, text_of("sig%s", name), text_of("%d", number)};
        int read = 0;
        const bool fits = parse_stop_signal(name, &read);
        for (size_t i = 0; i < COUNT_OF(spellings); i++) {
            CHECK_EQUAL(parse_stop_signal(spellings[i], &read), fits);
            CHECK(!fits || read == number);
        }
        taken += fits;
    }
    CHECK_EQUAL(taken, 12);
    const char *const bad[] = {"", "SIG", "0", "-15", "65", "SEGV", "STOP", "TERM ", "SIG15"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        CHECK_THAT(!parse_stop_signal(bad[i], &(int){0}), "took '%s'", bad[i]);
    }
}

TEST(shards_count_from_one) {
    unsigned shard = 0;
    unsigned shards = 0;
    CHECK(parse_shard("2/4", &shard, &shards) && shard == 2 && shards == 4);
    const char *const bad[] = {"", "1", "1/", "/2", "0/2", "3/2", "1/0", "1/2/3", "1/4294967297"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        CHECK_THAT(!parse_shard(bad[i], &shard, &shards), "took '%s'", bad[i]);
    }
}

TEST(a_shell_reads_quoted_words_back) {
    const char *const pieces[] = {"a", " ", "'", "\"", "\\", "$x", "`", "*",    "\n",   "\t",
                                  "~", "#", ";", "!",  "=",  "%s", "é", "\033", "\xff", "\xc2\x9b"};
    rng random = {3};
    words command = {0};
    words_split(&command, "printf [%s]");
    const char *wanted = "";
    for (int round = 0; round < 200; round++) {
        const char *word = random_text(&random, pieces, COUNT_OF(pieces));
        words_add(&command, word);
        wanted = text_of("%s[%s]", wanted, word);
    }
    const char *line = words_for_shell(&command);
    CHECK_TEXT(SHELL(line).out, wanted);
    CHECK_TEXT(text_visible(line, true), line);
}

static const char *parsed(void (*parse)(const char *, words *), const char *text) {
    words files = {0};
    parse(text, &files);
    return words_join(&files, "|");
}

TEST(depfiles_keep_odd_names) {
    CHECK_TEXT(parsed(depfile_parse, "o: /a\\ b.c /c\\#d.h \\\n /e$$f.h\n/c.h:\n"),
               "/a b.c|/c#d.h|/e$f.h");
    CHECK_TEXT(parsed(depfile_parse_lines, "o: \\\n  /a b.o \\\n  /c\\ d.a \\\n  /e\n\n/a b.o:\n"),
               "/a b.o|/c d.a|/e");
}

TEST(tags_count_only_in_the_opening_comments) {
    const char *const pieces[] = {"/*",       "*/",     "//", "\n", " ",
                                  "@summary", "@flags", "'",  "\\", ": "};
    rng random = {4};
    for (int round = 0; round < ROUNDS; round++) {
        const char *noise = random_text(&random, pieces, COUNT_OF(pieces));
        shipped target = {0};
        shipped_parse_tags(text_of("// @lane tsan\r\n/* @flags '-DA=b c' */ int x; %s", noise),
                           &target);
        CHECK_TEXT(words_join(&target.lanes, "|"), "tsan");
        CHECK_TEXT(words_join(&target.flags, "|"), "-DA=b c");
        shipped_parse_tags(noise, &target);
        CHECK(target.summary == NULL || strstr(noise, "@summary") != NULL);
        shipped_free(&target);
    }
}

TEST(sizes_need_a_unit_and_never_overflow) {
    static const struct {
        const char *text;
        uint64_t mib; /* 0 if it is refused */
    } cases[] = {{"16M", 16},    {"2G", 2048},      {"1.5gb", 1536}, {"512MiB", 512},
                 {"65536k", 64}, {"64T", 64 << 20}, {"15M", 0},      {"65T", 0},
                 {"2048", 0},    {"G", 0},          {"2GG", 0},      {"2 G", 0},
                 {"-1G", 0},     {"1.G", 0},        {"", 0},         {"17179869185T", 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint64_t mib = 0;
        CHECK_EQUAL(parse_size(cases[i].text, &mib) ? mib : 0, cases[i].mib);
    }
    rng generator = {4};
    for (int i = 0; i < 1000; i++) {
        const uint64_t number = rng_next(&generator) >> rng_below(&generator, 64);
        const bool fits = number >= 1 && number <= (uint64_t)MAX_TIB << 10;
        uint64_t mib = 0;
        CHECK_EQUAL(parse_size(text_of("%juG", (uintmax_t)number), &mib) ? mib : 0,
                    fits ? number << 10 : 0);
    }
}
