/* Installs this build, moves the prefix, and uses it as another project would. */
#include "tests/support/lastcall.h"

#include <stdlib.h>
#include <unistd.h>

static const char *prefix(void) {
    static const char *moved;
    if (moved == NULL) {
        const char *first = text_of("%s/first", temp_folder());
        CHECK_STATUS(RUN(CMAKE_PATH, "--install", BUILD_DIR, "--prefix", first), 0);
        moved = text_of("%s/moved prefix", temp_folder());
        CHECK(rename(first, moved) == 0);
        setenv("LASTCALL_CACHE", temp_folder(), 1); /* these paths never come again */
    }
    return moved;
}

TEST(the_installed_command_uses_only_its_prefix) {
    const char *lastcall = text_of("%s/bin/lastcall", prefix());
    CHECK(chdir(temp_folder()) == 0);
    CHECK_STATUS(RUN(lastcall, "init", "-o", "mine.c"), 0);
    const outcome run = RUN(lastcall, "run", "mine.c", "--lane", "sim,native", "-v", "-v", "--rule",
                            "pool.destroy-is-final", "--schedules", "20");
    CHECK_STATUS(run, 0);
    CHECK_CONTAINS(run.err, text_of("%s/libexec/lastcall/lastcall-worker", prefix()));
    const outcome built = RUN(lastcall, "build", "broken/pool/lost-wakeup", "--verbose");
    CHECK_STATUS(built, 0);
    CHECK_CONTAINS(built.err, text_of("%s/share/lastcall/targets/broken/pool", prefix()));
    CHECK_LACKS(built.err, SOURCE_DIR "/harness");
    CHECK_TEXT(RUN(lastcall, "list", "targets").out, LASTCALL("list", "targets").out);
}

TEST(pkg_config_finds_the_headers_and_the_reference_library) {
    CHECK(chdir(temp_folder()) == 0 && symlink(prefix(), "prefix") == 0);
    put_file(".", "main.c",
             "#include <lastcall/pool.h>\n#include <lcr/interrupt.h>\n"
             "int main(void) { return lcr_interrupt_pending(); }\n");
    CHECK_STATUS(SHELL("export PKG_CONFIG_PATH=$(find prefix/ -name pkgconfig) && "
                       "cc main.c $(pkg-config --cflags --libs lastcall lcr) && ./a.out"),
                 0);
}

/* A pool without threads. The bug accepts a task and drops it. */
static const char pool[] = "#include \"inline.h\"\n"
                           "void inline_run(void (*task)(void *), void *argument) {\n"
                           "    if (WORKS%s) task(argument);\n"
                           "}\n";

static const char adapter[] =
    "#include <inline.h>\n#include <lastcall/pool.h>\n"
    "static void *create(const lc_pool_config *config) { return \"pool\"; }\n"
    "static void destroy(void *pool) {}\n"
    "static lc_submit_result submit(void *pool, lc_task *task) {\n"
    "    inline_run(lc_task_run, task);\n"
    "    return LC_ACCEPTED;\n"
    "}\n"
    "LC_POOL_ADAPTER(.name = \"inline\", .promises = LC_DESTROY_DRAINS,\n"
    "                .create = create, .submit = submit, .destroy = destroy);\n";

static const char project[] =
    "cmake_minimum_required(VERSION 3.20)\nproject(user C)\nenable_testing()\n"
    "find_package(lastcall 0.1 REQUIRED)\n"
    "add_library(inline \"my src/inline.c\" \"my src/inline.h\")\n"
    "target_include_directories(inline PUBLIC \"my src\")\n"
    "target_compile_definitions(inline PRIVATE WORKS=1 OTHER)\n"
    "lastcall_add_audit(audit SOURCES adapter.c COMPILE inline LINK m BASELINE known.txt\n"
    "                   OPTIONS --rule pool.runs-accepted --schedules 20)\n";

static outcome run_ctest(void) {
    return RUN(CTEST_PATH, "--test-dir", "build", "--no-tests=error", "--output-on-failure");
}

TEST(another_cmake_project_gates_on_it) {
    const char *search = text_of("-DCMAKE_PREFIX_PATH=%s", prefix());
    CHECK(chdir(temp_folder()) == 0);
    put_file(".", "CMakeLists.txt", project);
    put_file(".", "adapter.c", adapter);
    put_file(".", "my src/inline.h", "void inline_run(void (*task)(void *), void *argument);\n");
    put_file(".", "my src/inline.c", text_of(pool, ""));
    put_file(".", "known.txt", "");
    CHECK_STATUS(RUN(CMAKE_PATH, "-S.", "-Bbuild", search), 0);
    CHECK_STATUS(run_ctest(), 0);

    put_file(".", "my src/inline.c", text_of(pool, " == 0"));
    const outcome planted = run_ctest();
    CHECK(planted.status != 0);
    CHECK_CONTAINS(planted.out, "FAIL inline");
    CHECK_CONTAINS(planted.out, "Breaks    pool.runs-accepted");

    put_file(".", "known.txt",
             "inline pool.runs-accepted fail  # drops tasks\ninline process.no-hang fail\n");
    CHECK_STATUS(run_ctest(), 0);
}

TEST(the_debian_package_names_what_it_needs) {
    CHECK(chdir(temp_folder()) == 0);
    CHECK_STATUS(RUN(CPACK_PATH, "--config", BUILD_DIR "/CPackConfig.cmake"), 0);
    const char *depends = SHELL("dpkg-deb --field lastcall_*.deb Depends").out;
    const char *const needed[] = {"gcc", "g++", "libc6-dev", "libjansson", "libfiu", "libdw"};
    for (size_t i = 0; i < COUNT_OF(needed); i++) {
        CHECK_CONTAINS(depends, needed[i]);
    }
    CHECK_STATUS(SHELL("dpkg-deb --extract lastcall_*.deb root"), 0);
    CHECK_CONTAINS(RUN("root/usr/bin/lastcall", "list", "rules").out, "pool.runs-accepted");
    CHECK(file_text("root/usr/share/man/man1/lastcall.1") != NULL);
}
