/* Runs `lastcall exec` in a folder of the test's own, on a small budget. */
#ifndef TESTS_PROGRAMS_SWEEPING_H
#define TESTS_PROGRAMS_SWEEPING_H

#include "tests/support/lastcall.h"

#include <unistd.h>

#define TOOLS BUILD_DIR "/tests/programs/tools"
#define DAEMONS BUILD_DIR "/tests/programs/daemons"
#define IS_WHOLE "printf 'one\\ntwo\\nthree\\n' | cmp - out"

#define SWEEP(...) AUDIT("exec", "--schedules", "12", "--fail-fast", "--no-shrink", __VA_ARGS__)

static inline const char *enter_new_folder(void) {
    const char *folder = temp_folder();
    CHECK(chdir(folder) == 0);
    return folder;
}

static inline void check_sound(outcome run) {
    CHECK_STATUS(run, 0);
    CHECK(json_integer_value(
              json_object_get(result_of(run, "*", "process.no-crash"), "faults_fired")) > 0);
}

/* The finding must also replay from another folder, and read the same each time. */
static inline void check_flawed(outcome run, const char *rule, const char *words) {
    CHECK_STATUS(run, 1);
    const json_t *result = result_of(run, "*", rule);
    CHECK_CONTAINS(text_at(result, "message"), words);
    const char *replay = text_of("cd '%s' && %s", temp_folder(), text_at(result, "replay"));
    const outcome replayed = SHELL(replay);
    CHECK_STATUS(replayed, 1);
    CHECK_CONTAINS(replayed.out, "Replay reproduced");
    CHECK_TEXT(SHELL(replay).out, replayed.out);
}

static inline void check_told(outcome run, int status, const char *words) {
    CHECK_STATUS(run, status);
    CHECK_CONTAINS(text_of("%s%s", run.out, run.err), words);
}

#endif
