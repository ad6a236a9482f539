/* Suppression files in both formats, however they were saved. */
#include "tests/races/errands.h"

#define TSAN_FORMAT "# counts nothing of weight\n\nrace:another\nrace:^errand$\n"
#define VALGRIND_FORMAT                                                  \
    "{\n leak\n Memcheck:Leak\n match-leak-kinds: all\n fun:malloc\n}\n" \
    "{\n statistics\n Helgrind:Race\n # the counter\n fun:errand\n ...\n}\n"

static outcome run_suppressed(const char *lane, const char *text, const char *filter) {
    const char *folder = temp_folder();
    put_file(folder, "typed", text);
    CHECK_STATUS(RUN("env", "-C", folder, "sh", "-c", text_of("(%s) <typed >mine.supp", filter)),
                 0);
    return LASTCALL("run", POOL_SOURCES, "--lane", lane, ONE_RULE, "--suppressions",
                    text_of("%s/mine.supp", folder), "--", WRAP, ERRAND("counter.c"));
}

static const char *const ways_to_save[] = {
    "tr '\\n' '\\r'",
    "printf '\\357\\273\\277'; sed 's/$/\\r/'",
    "sed 's/$/\\r/' | iconv -f UTF-8 -t UTF-16",
    "printf '# Z\\344hler\\n'; cat",
};

TEST(tsans_format_works_however_it_is_saved) {
    for (size_t i = 0; i < COUNT_OF(ways_to_save); i++) {
        CHECK_STATUS(run_suppressed("tsan", TSAN_FORMAT, ways_to_save[i]), 0);
    }
    CHECK_STATUS(run_suppressed("helgrind", TSAN_FORMAT, "iconv -f UTF-8 -t UTF-16BE"), 0);
}

TEST(valgrinds_format_works_however_it_is_saved) {
    CHECK_STATUS(
        run_suppressed("helgrind", VALGRIND_FORMAT, "tr '\\n' '\\r' | iconv -f UTF-8 -t UTF-16"),
        0);
}

TEST(what_does_not_match_is_still_reported) {
    CHECK_STATUS(run_suppressed("tsan", TSAN_FORMAT, "sed s/errand/rand/"), 1);
    CHECK_STATUS(run_suppressed("helgrind", VALGRIND_FORMAT, "sed s/errand/rand/"), 1);
}

TEST(the_tsan_lane_says_that_it_takes_only_the_lines_of_a_mixed_file) {
    const outcome run = run_suppressed("tsan", VALGRIND_FORMAT TSAN_FORMAT, "cat");
    CHECK_STATUS(run, 0);
    CHECK_CONTAINS(run.err, "do not apply to the tsan lane");
}

TEST(a_mistake_is_refused_with_its_line) {
    static const char *const mistakes[][2] = {
        {"\nerrand\n", "mine.supp:2: not a suppression"},
        {"race: \n", "mine.supp:1: not a suppression"},
        {"{\n Helgrind:Race\n fun:errand\n}\n", "mine.supp:3: a block begins with a name"},
        {"{\n x\n Helgrind:Rase\n fun:errand\n}\n", "mine.supp:3: helgrind has no such kind"},
        {"{\n x\n Helgrind:Race\n errand\n}\n", "mine.supp:4: not a frame"},
        {"{\n x\n Helgrind:Race\n ...\n}\n", "mine.supp:5: the block names no frame"},
        {"{\n x\n Helgrind:Race\n fun:errand\n", "mine.supp:4: a block lacks its closing brace"},
        {"{", "mine.supp:1: a block begins with a name"},
    };
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        const outcome run = run_suppressed("helgrind", mistakes[i][0], "tr '\\n' '\\r'");
        CHECK_STATUS(run, 2);
        CHECK_CONTAINS(run.err, mistakes[i][1]);
    }
    CHECK_CONTAINS(run_suppressed("tsan", "", "printf 'race:a\\0b'").err, "save it as UTF-8");
}
