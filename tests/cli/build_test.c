/* Compiling, the cache, and the discovery of shipped targets. */
#include "tests/cli/rig.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define USES_HEADER "#include \"answer.h\"\nint answer(void) { return ANSWER; }\n"

#define BUILD(toy, ...) RIG_RUN(toy, "build", "--lane", "native", __VA_ARGS__)

static const char *library_of(outcome built) {
    CHECK_STATUS(built, 0);
    const char *path = strrchr(built.out, '\t') + 1;
    return text_of("%.*s", (int)strcspn(path, "\n"), path);
}

/* Loads what was built and calls its `answer`. */
static int answer_of(outcome built) {
    void *library = dlopen(library_of(built), RTLD_NOW);
    CHECK_THAT(library != NULL, "%s", dlerror());
    const int answer = ((int (*)(void))dlsym(library, "answer"))();
    dlclose(library);
    return answer;
}

TEST(the_cache_follows_content_headers_and_flags) {
    const rig toy = rig_open("");
    put_file(toy.folder, "src/a #1.c", USES_HEADER);
    put_file(toy.folder, "src/other.c", "int other;\n");
    put_file(toy.folder, "my $headers/answer.h", "#define ANSWER (1 + MORE)\n");
#define BOTH(more) BUILD(toy, "src/a #1.c", "src/other.c", "--", "-Imy $headers", "-DMORE=" more)
    CHECK_CONTAINS(BOTH("0").err, "compiled 2, linked 1");
    CHECK_CONTAINS(BOTH("0").err, "compiled 0, linked 0");
    CHECK_EQUAL(answer_of(BOTH("10")), 11);
    put_file(toy.folder, "my $headers/answer.h", "#define ANSWER (2 + MORE)\n");
    const outcome edited = BOTH("0");
    CHECK_CONTAINS(edited.err, "compiled 1, linked 1");
    CHECK_EQUAL(answer_of(edited), 2);
    put_file(toy.folder, "src/answer.h", "#define ANSWER 3\n"); /* hides the other */
    CHECK_EQUAL(answer_of(BOTH("0")), 3);
    CHECK_STATUS(SHELL("touch src/*; for f in cache/*/*.so; do : > \"$f\"; done"), 0);
    CHECK_CONTAINS(BOTH("0").err, "compiled 0, linked 1");
}

TEST(libraries_are_found_and_followed) {
    const rig toy = rig_open("");
    put_file(toy.folder, "pool.c", "int inner(void);\nint answer(void) { return inner(); }\n");
    put_file(toy.folder, "lib/inner.c", "int inner(void) { return VALUE; }\n");
    CHECK_REFUSED(BUILD(toy, "pool.c"), "undefined symbols:\n  inner\n");
    for (int value = 1; value <= 2; value++) {
        CHECK_STATUS(SHELL(text_of("cd lib && cc -fPIC -DVALUE=%d -c inner.c && "
                                   "ar rc libinner.a inner.o",
                                   value)),
                     0);
        CHECK_EQUAL(answer_of(BUILD(toy, "pool.c", "--", "-Llib", "-linner")), value);
    }
    CHECK_STATUS(SHELL("cd lib && cc -shared -fPIC -DVALUE=3 inner.c -o libinner.so"), 0);
    CHECK_EQUAL(answer_of(BUILD(toy, "pool.c", "--", "-Llib", "-linner")), 3);
}

TEST(c_and_cxx_mix_and_keep_their_own_names) {
    const rig toy = rig_open("");
    put_file(toy.folder, "pool.c", "int pause(void) { return 5; }\n");
    put_file(toy.folder, "adapter.cpp",
             "extern \"C\" int pause(void);\n"
             "extern \"C\" int answer() { return *new int(pause()) + __cplusplus; }\n");
    CHECK_EQUAL(answer_of(BUILD(toy, "adapter.cpp", "pool.c")), 202007);
    const outcome told = BUILD(toy, "adapter.cpp", "pool.c", "--", "-std=c++17", "-Werror");
    CHECK_EQUAL(answer_of(told), 201708);
}

TEST(only_the_sim_lane_leaves_hooks_for_the_worker) {
    const rig toy = rig_open("");
    put_file(toy.folder, "pool.c",
             "#include <lastcall/pool.h>\nvoid run(void **task) { lc_task_run(*task); }\n");
    const char *sim = library_of(RIG_RUN(toy, "build", "pool.c"));
    CHECK_CONTAINS(RUN("nm", "-u", sim).out, "__tsan_read");
    CHECK_LACKS(RUN("readelf", "-d", sim).out, "libtsan");
    CHECK_LACKS(RUN("nm", "-u", library_of(BUILD(toy, "pool.c"))).out, "__tsan");
}

TEST(bad_sources_and_flags_are_explained) {
    const rig toy = rig_open("");
    put_file(toy.folder, "bad.c", "#error \033[2J\n");
    put_file(toy.folder, "good.c", "int good;\n");
    const outcome bad = RIG_RUN(toy, "run", "bad.c");
    CHECK_REFUSED(bad, "bad.c:1:");
    CHECK_LACKS(bad.err, "\033");
    CHECK_REFUSED(RIG_RUN(toy, "run", "absent.c"), "cannot read absent.c");
    CHECK_REFUSED(RIG_RUN(toy, "run", "good.c", "--", "-labsent"), "-labsent");
    CHECK_REFUSED(RIG_RUN(toy, "run", "good.c", "--", "-I"), "needs a value");
    CHECK_REFUSED(RIG_RUN(toy, "run", "good.c", "--", "-fsanitize=address"), "leave out");
    CHECK_REFUSED(RIG_RUN(toy, "run", "good.c", "--", "--seed", "4"), "before the --");
    CHECK_REFUSED(RIG_RUN(toy, "run", "toy.so", "--", "-O0"), "not compiled");
    const outcome no_tool = SHELL("PATH=/nowhere ./lastcall run toy.so --lane helgrind");
    CHECK_STATUS(no_tool, 3);
    CHECK_CONTAINS(no_tool.err, "valgrind");
    CHECK_CONTAINS(SHELL("PATH=/nowhere ./lastcall run good.c").err, "build-essential");
}

TEST(the_cache_is_shared_bounded_and_optional) {
    const rig toy = rig_open("");
    put_file(toy.folder, "pool.c", "int pool;\n");
    started runs[3];
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        runs[i] = start_program(ARGUMENTS(toy.lastcall, "run", "pool.c"));
    }
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        CHECK_STATUS(finish_program(runs[i]), 0);
    }
    CHECK_TEXT(SHELL("ls cache/* | wc -l").out, "4\n");
    CHECK(rename("cache", "prebuilt") == 0);
    CHECK_CONTAINS(RIG_RUN(toy, "build", "pool.c").err, "compiled 0, linked 0");
    CHECK_STATUS(SHELL("LASTCALL_CACHE_MIB=0 ./lastcall run pool.c -- -O0"), 0);
    CHECK_TEXT(SHELL("ls cache/*").out, "");
    const outcome homeless = SHELL("LASTCALL_CACHE=toy.so/cache ./lastcall run pool.c -- -O0");
    CHECK_STATUS(homeless, 0);
    CHECK_CONTAINS(homeless.err, "cannot write the compile cache");
}

TEST(shipped_targets_describe_themselves) {
    const rig toy = rig_open("");
    put_file(toy.folder, "targets/kit/kit.c", "int kit(void) { return 40; }\n");
    put_file(toy.folder, "targets/broken/toy/helper.c", "/* No target. */\n");
    const char *twin = "/*\n * @summary Runs\n * on.\n * @breaks toy.first\n */\n"
                       "// @sources kit/*.c\nint kit(void);\nint answer(void) { return kit(); }\n";
    put_file(toy.folder, "targets/broken/toy/one.c", twin);
    put_file(toy.folder, "targets/broken/toy/two.c", twin);
    put_file(toy.folder, "targets/adapters/absent.c",
             "// @summary Gone.\n// @package libabsent-dev\n// @pkg-config lastcall-absent\n");
    CHECK_TEXT(RIG_RUN(toy, "list", "targets").out,
               "absent          [missing; install libabsent-dev] Gone.\n"
               "broken/toy/one  Runs on.\n"
               "broken/toy/two  Runs on.\n");
    CHECK_CONTAINS(RIG_RUN(toy, "explain", "toy.first").out, "broken/toy/one, broken/toy/two");
    const outcome all = BUILD(toy, "*");
    CHECK_CONTAINS(all.err, "compiled 3, linked 2");
    CHECK_CONTAINS(all.err, "libabsent-dev");
    CHECK_EQUAL(answer_of(all), 40);
    CHECK_REFUSED(BUILD(toy, "absent"), "libabsent-dev");
    CHECK_REFUSED(BUILD(toy, "broken/toy/onr"), "did you mean 'broken/toy/one'");
    CHECK_REFUSED(BUILD(toy, "broken"), "did you mean 'broken/*'");
    const outcome run = RIG_AUDIT(toy, "run", "broken/*", "broken/toy/one", "--lane", "native");
    CHECK_EQUAL(count_results(run, "broken/toy/*", "toy.first", "pass"), 2);
}
