#include "tests/trees/verdicts.h"

#include <unistd.h>

enum { MOST_WORDS = 32 };

/* Shrinking is tested elsewhere. */
outcome search_command(const char *schedules, const char *const *command) {
    static bool has_own_folder;
    if (!has_own_folder) {
        has_own_folder = true;
        CHECK(chdir(temp_folder()) == 0); /* each run gets a copy of it */
    }
    const char *words[MOST_WORDS] = {(LASTCALL_PATH), "exec",        "--jobs",  "1", "--fail-fast",
                                     "--no-shrink",   "--schedules", schedules, "--"};
    size_t count = 0;
    while (words[count] != NULL) {
        count++;
    }
    for (; *command != NULL && count < MOST_WORDS - 1; command++) {
        words[count++] = *command;
    }
    return run_with_report(words);
}

const json_t *check_found(const char *rule, const char *words, const char *const *command) {
    const outcome run = search_command("500", command);
    CHECK_STATUS(run, 1);
    const json_t *const result = result_of(run, "*", rule);
    CHECK_TEXT(text_at(result, "verdict"), "fail");
    CHECK_CONTAINS(text_at(result, "message"), words);
    const outcome replayed = SHELL(text_at(result, "replay"));
    CHECK_STATUS(replayed, 1);
    CHECK_CONTAINS(replayed.out, "reproduced");
    CHECK_LACKS(replayed.out, "searched");
    CHECK_TEXT(SHELL(text_at(result, "replay")).out, replayed.out);
    return json_array_get(json_object_get(result, "witnesses"), 0);
}

outcome check_passes(const char *schedules, const char *const *command) {
    const outcome run = search_command(schedules, command);
    CHECK_STATUS(run, 0);
    CHECK_TEXT(verdict_of(run, "*", HANG), "pass");
    return run;
}

const json_t *check_twins(const char *program, const char *way, const char *rule,
                          const char *words) {
    check_passes(thorough_seeds() > 0 ? "500" : "20", ARGUMENTS(program, way, "mended"));
    return check_found(rule, words, ARGUMENTS(program, way));
}

const char *function_of(const json_t *witness) {
    return text_at(json_object_get(witness, "at"), "function");
}
