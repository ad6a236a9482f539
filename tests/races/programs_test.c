/* The two race lanes under `lastcall exec`. */
#include "tests/support/lastcall.h"

#define SOURCE(name) SOURCE_DIR "/tests/" name
#define IN_LANE(lane, ...) \
    AUDIT("exec", "--in-place", "--no-shrink", "--lane", lane, "--schedules", "1", __VA_ARGS__)

static const char *hooked(void) {
    static const char *program;
    if (program == NULL) {
        program = text_of("%s/program", temp_folder());
        CHECK_STATUS(RUN(BUILD_DIR "/lastcall-c++", "-g", SOURCE("races/targets/program.cpp"), "-o",
                         program),
                     0);
    }
    return program;
}

static void check_lane(const char *lane) {
    const outcome correct = IN_LANE(lane, "--", hooked());
    CHECK_STATUS(correct, 0);
    CHECK_TEXT(verdict_of(correct, "*", "process.no-race"), "pass");

    const outcome racy = IN_LANE(lane, "--", "env", "-i", hooked(), "race");
    CHECK_STATUS(racy, 1);
    CHECK_CONTAINS(racy.out, "Threads race on 'hits'");
    const outcome replayed = SHELL(text_at(result_of(racy, "*", "process.no-race"), "replay"));
    CHECK_STATUS(replayed, 1);
    CHECK_CONTAINS(replayed.out, "| hits += 2;");
}

TEST(tsan_finds_a_race_in_a_program_and_passes_a_correct_one) { check_lane("tsan"); }

TEST(helgrind_finds_a_race_in_a_program_and_passes_a_correct_one) { check_lane("helgrind"); }

TEST(tsan_follows_a_program_into_a_child) {
    const char *const script = "\"$0\" $1; true";
    CHECK_STATUS(IN_LANE("tsan", "--", "sh", "-c", script, hooked()), 0);
    CHECK_CONTAINS(IN_LANE("tsan", "--", "sh", "-c", script, hooked(), "race").out,
                   "Threads race on 'hits'");
}

TEST(a_programs_race_can_be_suppressed) {
    const char *file = put_file(temp_folder(), "races.supp", "race:program.cpp\n");
    CHECK_STATUS(IN_LANE("tsan", "--suppressions", file, "--", hooked(), "race"), 0);
}

TEST(a_program_without_hooks_gets_no_verdict_on_its_race) {
    const char *plain = text_of("%s/plain", temp_folder());
    CHECK_STATUS(RUN("cc", "-g", SOURCE("programs/lost-update.c"), "-o", plain), 0);
    const char *const lanes[] = {"tsan", "helgrind"};
    for (size_t i = 0; i < COUNT_OF(lanes); i++) {
        const outcome run = AUDIT("exec", "--lane", lanes[i], "--schedules", "1", "--", plain);
        CHECK_STATUS(run, 3);
        CHECK_CONTAINS(run.out, "lastcall-cc");
    }
}
