/* Each token here was made by the first release. */
#include "tests/support/lastcall.h"

#define LOST_WAKEUP "1:sim:pool.runs-accepted:AwAAAApvbmUtYnktb25lAgAAAAAAAQAYAZfeEA"
#define KIT SOURCE_DIR "/targets/broken/pool/kit/"
#define PROGRAM(name) BUILD_DIR "/tests/programs/" name

static void check_reproduced(outcome replay) {
    CHECK_STATUS(replay, 1);
    CHECK_CONTAINS(replay.out, "reproduced");
}

TEST(they_still_show_a_pools_failure) {
    check_reproduced(LASTCALL("replay", LOST_WAKEUP, "broken/pool/lost-wakeup"));
    check_reproduced(LASTCALL(
        "replay", "1:sim:pool.submit-races-stop:AQAAAAptYW55LXRhc2tzBgAAAAAAAAAAAAIAFAICBwABh_8",
        "broken/pool/check-then-queue"));
    check_reproduced(LASTCALL(
        "replay", "1:sim:pool.no-memory:AwAAAAxsb25nLWJhY2tsb2cBAAEJbm8tbWVtb3J5AQAAAAAA6UFa",
        "broken/pool/returns-holding-lock"));
}

TEST(they_still_show_a_programs_failure) {
    check_reproduced(LASTCALL("replay", "1:sim:process.no-crash:AwAAAAdwcm9ncmFtAAAAAAEABAEm5AI",
                              "--", PROGRAM("deadlock")));
    check_reproduced(LASTCALL("replay", "1:sim:process.no-crash:AgAAAAdwcm9ncmFtAAAAAAEABQHABY4",
                              "--", PROGRAM("atomicity")));
}

/* The recorded switch falls among these writes, when there is no thread to switch to. */
TEST(decisions_that_cannot_fit_are_searched_for) {
    const char *slower = put_file(temp_folder(), "slower.c",
                                  "#include \"broken/pool/lost-wakeup.c\"\n"
                                  "static volatile int counts[40];\n"
                                  "kit_pool *kit_allocate(void) {\n"
                                  "    for (int i = 0; i < 40; i++) counts[i] = i;\n"
                                  "    return kit_zeroed(sizeof(kit_pool));\n"
                                  "}\n");
    const outcome replay = LASTCALL("replay", LOST_WAKEUP, slower, KIT "lifecycle.c", KIT "queue.c",
                                    KIT "workers.c", "--", "-I" SOURCE_DIR "/targets");
    check_reproduced(replay);
    CHECK_CONTAINS(replay.out, "searched");
}

TEST(the_search_accuses_no_mended_pool) {
    const outcome replay = LASTCALL("replay", LOST_WAKEUP, "broken/pool/destroy-only");
    CHECK(replay.status == 0 || replay.status == 3);
    CHECK_CONTAINS(replay.out, "searched");
}
