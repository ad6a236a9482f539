/* Programs and runtimes that were not written with lastcall in mind. */
#include "tests/support/lastcall.h"

static const char *compiled(const char *name, const char *definition, const char *flag) {
    const char *const program = text_of("%s/%s", temp_folder(), name);
    CHECK_STATUS(RUN("gcc", "-O1", "-pthread", definition,
                     text_of(SOURCE_DIR "/tests/model/programs/%s.c", name), "-Wl,--no-as-needed",
                     flag, "-o", program),
                 0);
    return program;
}

/* The racy twin shows that the pass was a search of the program's threads. */
static void check_is_searched(const char *name, const char *flag) {
    const char *const correct = compiled(name, "-DCORRECT", flag);
    CHECK_STATUS(RUN(correct), 0);
    CHECK_STATUS(LASTCALL("exec", "--schedules", "10", "--", correct), 0);
    const outcome racy =
        AUDIT("exec", "--no-shrink", "--schedules", "30", "--", compiled(name, "-DRACY", flag));
    CHECK_STATUS(racy, 1);
    const json_t *const result = result_of(racy, "*", "process.no-crash");
    CHECK_CONTAINS(text_at(result, "message"), "status 1");
    CHECK_CONTAINS(SHELL(text_at(result, "replay")).out, "reproduced");
}

TEST(an_openmp_program_is_searched) { check_is_searched("openmp", "-fopenmp"); }

TEST(a_program_with_tcmalloc_is_searched) {
    check_is_searched("allocating", "-l:libtcmalloc_minimal.so.4");
}

TEST(a_program_with_jemalloc_is_searched) {
    check_is_searched("allocating", "-l:libjemalloc.so.2");
}

TEST(ripgrep_passes) {
    const char *const folder = temp_folder();
    for (int i = 0; i < 12; i++) {
        put_file(folder, text_of("part%d/file%d.txt", i % 3, i), i == 7 ? "a needle\n" : "hay\n");
    }
    CHECK_STATUS(
        LASTCALL("exec", "--schedules", "10", "--", "rg", "--no-config", "-j3", "needle", folder),
        0);
    const outcome absent =
        LASTCALL("exec", "--schedules", "10", "--", "rg", "--no-config", "-j3", "thread", folder);
    CHECK_STATUS(absent, 1);
    CHECK_CONTAINS(absent.out, "exit(1)");
}
