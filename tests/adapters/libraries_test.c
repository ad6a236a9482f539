/* General rules find the libraries' known defects, and each finding replays. */
#include "tests/support/lastcall.h"

static void check_finding(outcome run, const char *rule, const char *words) {
    CHECK_STATUS(run, 1);
    const json_t *result = result_of(run, "*", rule);
    CHECK_TEXT(text_at(result, "verdict"), "fail");
    CHECK_CONTAINS(text_at(result, "message"), words);
    const outcome replay = SHELL(text_at(result, "replay"));
    CHECK_STATUS(replay, 1);
    CHECK_CONTAINS(replay.out, "reproduced");
}

static void check_library(const char *library, const char *rule, const char *words) {
    check_finding(AUDIT("run", library, "--rule", rule, "--no-shrink", "--fail-fast"), rule, words);
}

TEST(a_plain_adapter_exposes_cthreadpool) {
    const char *adapter = SOURCE_DIR "/tests/adapters/my_pool.c";
    const outcome run =
        AUDIT("run", adapter, "/usr/share/cthreadpool/thpool.c", "--rule",
              "pool.no-thread,pool.independent", "--", "-I/usr/include/cthreadpool");
    check_finding(run, "pool.no-thread", "spin for ever");
    check_finding(run, "pool.independent", "the accepted task");
}

TEST(a_library_on_raw_futexes) { check_library("glib", "pool.no-thread", "destroy returns"); }
TEST(a_library_with_one_pool) { check_library("libuv", "pool.no-thread", "SIGABRT"); }
TEST(a_library_that_exits_threads) { check_library("apr", "pool.resize", "the backlog"); }
TEST(a_library_that_throws) { check_library("poco", "pool.no-thread", "no thread behind"); }

/* Its threads start once in a process, so only a fresh process can make a start fail. */
TEST(a_library_that_keeps_its_threads) {
    check_library("onetbb", "pool.no-thread", "pthread_create failed");
}
