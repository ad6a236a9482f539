/* Other projects' builds, with the compiler wrapper and the recipes of docs/test-suites.md. */
#include "tests/support/lastcall.h"

#include <stdlib.h>
#include <unistd.h>

/* It loses an update only at a switch between two plain accesses, so only with the hooks. */
#define RACY SOURCE_DIR "/tests/programs/lost-update.c"
#define QUICKLY "--no-shrink --fail-fast --schedules 100"

static const char *prefix(void) {
    static const char *moved;
    if (moved == NULL) {
        const char *first = text_of("%s/first", temp_folder());
        CHECK_STATUS(RUN(CMAKE_PATH, "--install", BUILD_DIR, "--prefix", first), 0);
        moved = text_of("%s/moved", temp_folder());
        CHECK(rename(first, moved) == 0);
    }
    return moved;
}

static outcome run_with(const char *folder_of_lastcall, const char *line) {
    return SHELL(text_of("PATH='%s':$PATH; %s", folder_of_lastcall, line));
}

static void enter_project(void) {
    CHECK(chdir(temp_folder()) == 0);
    put_file(".", "racy.c", file_text(RACY));
    put_file(".", "fine.c", "int main(void) { return 0; }\n");
    put_file(".", "skipped.c", "int main(void) { return 77; }\n");
}

TEST(the_wrapper_hooks_a_build_of_one_step_or_of_two) {
    enter_project();
    const char *const builds[] = {
        "lastcall-cc -O1 -flto racy.c -o racy",
        "lastcall-cc clang -Werror -c racy.c && lastcall-cc clang -Werror racy.o -o racy",
        "echo '-O1 -c' >flags && lastcall-c++ -Werror -x c @flags racy.c 2>errors && "
        "! test -s errors && lastcall-c++ -fsanitize=thread racy.o -o racy"};
    for (size_t i = 0; i < COUNT_OF(builds); i++) {
        CHECK_STATUS(run_with(BUILD_DIR, text_of("rm -f racy racy.o; %s", builds[i])), 0);
        CHECK_STATUS(run_with(BUILD_DIR, "lastcall exec " QUICKLY " -- ./racy"), 1);
    }
    CHECK_STATUS(run_with(BUILD_DIR, "lastcall-cc -DMENDED racy.c && ./a.out && lastcall-cc -v"),
                 0);
    CHECK_STATUS(RUN(BUILD_DIR "/lastcall-cc", BUILD_DIR "/lastcall-cc", "fine.c"), 2);
}

static const char cmake_project[] =
    "cmake_minimum_required(VERSION 3.20)\nproject(user C)\nenable_testing()\n"
    "find_package(lastcall REQUIRED)\n"
    "lastcall_add_tests(EXCLUDE Ways OPTIONS " QUICKLY ")\n"
    "lastcall_add_tests(PREFIX lastcall/named- TESTS ^script OPTIONS " QUICKLY ")\n"
    "add_test(NAME script COMMAND sh -c true)\n"
    "add_subdirectory(below)\n"
    "add_executable(racy racy.c)\nadd_test(racy racy)\n"
    "add_test(NAME outsider COMMAND true)\n"
    "add_executable(echo echo.c)\n"
    "add_test(NAME \"takes all\" COMMAND echo \"a;b\" \"\" WORKING_DIRECTORY ${CMAKE_SOURCE_DIR})\n"
    "set_tests_properties(\"takes all\" PROPERTIES ENVIRONMENT WANTED=1)\n"
    "add_test(NAME inverted COMMAND echo)\nset_tests_properties(inverted PROPERTIES WILL_FAIL ON)\n"
    "add_test(NAME skips COMMAND echo)\nset_tests_properties(skips PROPERTIES SKIP_RETURN_CODE "
    "5)\n";

static const char cmake_folder[] = "add_executable(unit \"" GTEST_OBJECT "\")\n"
                                   "set_target_properties(unit PROPERTIES LINKER_LANGUAGE C)\n"
                                   "target_link_libraries(unit gtest_main gtest stdc++ m)\n"
                                   "include(GoogleTest)\ngtest_discover_tests(unit)\n";

static const char echo[] =
    "#include <stdlib.h>\n#include <string.h>\n#include <unistd.h>\n"
    "int main(int count, char **words) {\n"
    "    return count == 3 && !strcmp(words[1], \"a;b\") && getenv(\"WANTED\") &&\n"
    "           !access(\"echo.c\", R_OK) ? 0 : 5;\n}\n";

static void check_twin(const char *output, const char *name, const char *status) {
    put_file(".", "output", output);
    CHECK_THAT(
        RUN("grep", "-Eq", text_of(": lastcall/%s \\.+[ *]*%s", name, status), "output").status ==
            0,
        "%s is not %s in:\n%s", name, status, output);
}

TEST(ctest_names_the_case_with_the_race) {
    enter_project();
    put_file(".", "CMakeLists.txt", cmake_project);
    put_file(".", "below/CMakeLists.txt", cmake_folder);
    put_file(".", "echo.c", echo);
    const char *launcher = text_of("%s/bin/lastcall-cc", prefix());
    CHECK_STATUS(RUN(CMAKE_PATH, "-S.", "-Bbuild", "-GNinja",
                     text_of("-DCMAKE_PREFIX_PATH=%s", prefix()),
                     text_of("-DCMAKE_C_COMPILER=%s", launcher)),
                 0);
    CHECK_STATUS(RUN(CMAKE_PATH, "--build", "build"), 0);
    const outcome run =
        RUN(CTEST_PATH, "--test-dir", "build", "-L", "lastcall", "--output-on-failure");
    CHECK(run.status != 0);
    const char *const twins[][2] = {{"racy", "Failed"},
                                    {"named-script", "Passed"},
                                    {"takes all", "Passed"},
                                    {"inverted", "Not Run .Disabled"},
                                    {"skips", "Skipped"},
                                    {"Sum.Races", "Failed"},
                                    {"Sum.Guarded", "Passed"},
                                    {"Sum.Skips", "Skipped"},
                                    {"Sum.Wrong", "Not Run .Disabled"}};
    for (size_t i = 0; i < COUNT_OF(twins); i++) {
        check_twin(run.out, twins[i][0], twins[i][1]);
    }
    CHECK_LACKS(run.out, "outsider");
    CHECK_LACKS(run.out, "Ways");
    CHECK_CONTAINS(run.out, "FAIL unit:Sum.Races");
    const outcome replayed = SHELL("sed -n 's/^ *Replay *\\(.*Sum.Races\\)/\\1/p' output | sh");
    CHECK_CONTAINS(replayed.out, "Replay reproduced");
    CHECK_STATUS(RUN(CTEST_PATH, "--test-dir", "build", "-LE", "lastcall", "-R", "takes|inverted",
                     "--no-tests=error"),
                 0);
}

TEST(meson_takes_it_as_a_wrapper) {
    enter_project();
    put_file(".", "meson.build",
             "project('user', 'c')\nforeach name : ['racy', 'fine', 'skipped']\n"
             "  test(name, executable(name, name + '.c'))\nendforeach\n");
    const outcome run = run_with(
        BUILD_DIR, "CC='lastcall-cc clang' meson setup build && meson test -C build -t 0 "
                   "--wrapper 'lastcall exec --skip-status 77 " QUICKLY " --' | tr -s ' '");
    CHECK_CONTAINS(run.out, " racy FAIL ");
    CHECK_CONTAINS(run.out, " fine OK ");
    CHECK_CONTAINS(run.out, " skipped SKIP ");
    CHECK_CONTAINS(file_text("build/meson-logs/testlog-lastcall.txt"), "lastcall replay");
}

TEST(automake_takes_it_as_a_log_compiler) {
    enter_project();
    put_file(".", "configure.ac",
             "AC_INIT(user, 1)\nAM_INIT_AUTOMAKE(foreign)\nAC_PROG_CC\n"
             "AC_CONFIG_FILES(Makefile)\nAC_OUTPUT\n");
    put_file(".", "Makefile.am", "check_PROGRAMS = racy fine skipped\nTESTS = $(check_PROGRAMS)\n");
    const outcome run =
        run_with(text_of("%s/bin", prefix()),
                 "autoreconf -i && ./configure CC=lastcall-cc && "
                 "make check LOG_COMPILER='lastcall exec --skip-status 77 " QUICKLY " --'");
    CHECK_CONTAINS(run.out, "FAIL: racy\n");
    CHECK_CONTAINS(run.out, "PASS: fine\n");
    CHECK_CONTAINS(run.out, "SKIP: skipped\n");
    CHECK_CONTAINS(file_text("racy.log"), "lastcall replay");
}
