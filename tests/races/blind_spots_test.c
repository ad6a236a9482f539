/* Code that a detector cannot see into must not pass in silence. */
#include "tests/races/errands.h"

TEST(link_time_optimisation_keeps_the_hooks) {
    const outcome run = AUDIT_ERRAND("helgrind", ERRAND("counter.c"), "-flto");
    CHECK_TEXT(verdict_of(run, "*", "process.no-race"), "fail");
}

TEST(a_flag_that_drops_the_hooks_is_refused) {
    const outcome run = AUDIT_ERRAND("sim", ERRAND("counter.c"), "-fno-sanitize=all");
    CHECK_STATUS(run, 2);
    CHECK_CONTAINS(run.err, "left the hooks of -fsanitize=thread out");
}

TEST(a_race_inside_a_binary_is_no_pass_for_helgrind) {
    const char *library = text_of("%s/libcounter.so", temp_folder());
    CHECK_STATUS(RUN("cc", "-g", "-shared", "-fPIC", ERRAND("counter.c"), "-o", library), 0);
    const json_t *race = result_of(AUDIT_ERRAND("helgrind", library), "*", "process.no-race");
    CHECK_TEXT(text_at(race, "verdict"), "inconclusive");
    CHECK_CONTAINS(text_at(race, "message"), "libcounter.so is not instrumented");
}

TEST(an_uninstrumented_adapter_is_no_pass_for_tsan) {
    const char *library = text_of("%s/queue.so", temp_folder());
    CHECK_STATUS(RUN("cc", "-shared", "-fPIC", "-I", SOURCE_DIR "/harness/include",
                     SOURCE_DIR "/harness/templates/queue.c", "-o", library),
                 0);
    const outcome run =
        AUDIT("run", library, "--lane", "tsan", "--rule", "process.no-race", "--schedules", "2");
    CHECK_EQUAL(count_results(run, "*", "process.no-race", "pass"), 0);
    CHECK_CONTAINS(text_at(result_of(run, "*", "process.no-race"), "message"),
                   "is not instrumented");
}

TEST(uninstrumented_code_that_is_linked_in_is_named) {
    const char *folder = temp_folder();
    CHECK_STATUS(RUN("env", "-C", folder, "cc", "-fPIC", "-c", ERRAND("counter.c")), 0);
    CHECK_STATUS(RUN("env", "-C", folder, "ar", "rc", "libcounter.a", "counter.o"), 0);
    CHECK_CONTAINS(AUDIT_ERRAND("tsan", "-L", folder, "-lcounter").err,
                   "libcounter.a is not instrumented");
    CHECK_STATUS(
        RUN("env", "-C", folder, "cc", "-fPIC", "-fsanitize=thread", "-c", ERRAND("counter.c")), 0);
    const outcome hooked = AUDIT_ERRAND("sim", text_of("%s/counter.o", folder));
    CHECK_STATUS(hooked, 0);
    CHECK_LACKS(hooked.err, "not instrumented");
}

TEST(a_valgrind_that_runs_no_tool_is_no_pass) {
    const char *folder = temp_folder();
    const char *fake =
        put_file(folder, "valgrind",
                 "#!/bin/sh\nwhile [ \"${1#--}\" != \"$1\" ]; do shift; done\nexec \"$@\"\n");
    CHECK_STATUS(RUN("chmod", "+x", fake), 0);
    const outcome run =
        RUN("sh", "-c", "PATH=$0:$PATH exec \"$@\"", folder, LASTCALL_PATH, "run", POOL_SOURCES,
            "--lane", "helgrind", ONE_RULE, "--", WRAP, ERRAND("counter.c"));
    CHECK_STATUS(run, 3);
    CHECK_CONTAINS(text_of("%s%s", run.out, run.err), "without helgrind");
}
