/* Building and loading targets on machines that are set up in unusual ways. */
#include "tests/support/lastcall.h"

#define POOL SOURCE_DIR "/harness/templates/pool.c"
#define ONE_RULE "--rule", "pool.uses-workers", "--schedules", "2"

/* Runs lastcall after a line of shell, in which $0 is the folder. */
#define LASTCALL_AFTER(line, folder, ...)                                                     \
    RUN("bash", "-c", text_of("cd \"$0\" && %s && exec \"$@\"", line), folder, LASTCALL_PATH, \
        __VA_ARGS__)

static const char *all_printed(outcome run) { return text_of("%s%s", run.out, run.err); }

TEST(the_tsan_lane_keeps_to_the_clang_of_its_runtime) {
    const char *folder = temp_folder();
    put_file(folder, "clang", "#!/bin/sh\necho another clang >&2; exit 1\n");
    CHECK_STATUS(LASTCALL_AFTER("chmod +x clang && export PATH=$0:$PATH LASTCALL_CACHE=$0", folder,
                                "run", POOL, "--lane", "tsan", ONE_RULE),
                 0);
}

static outcome run_with_mounts(const char *cache, const char *temporary, const char *target) {
    const char *folder = temp_folder();
    const char *shim = text_of("%s/shim.so", folder);
    CHECK_STATUS(RUN("cc", "-D_GNU_SOURCE", "-shared", "-fPIC",
                     SOURCE_DIR "/tests/toolchain/noexec_by_name.c", "-o", shim),
                 0);
    put_file(folder, "noexec.so", "");
    return LASTCALL_AFTER(
        text_of("mkdir %s && export LD_PRELOAD=$0/shim.so LASTCALL_CACHE=$0/%s TMPDIR=$0/%s",
                temporary, cache, temporary),
        folder, "run", target, ONE_RULE, "--verbose", "--verbose");
}

TEST(targets_in_a_noexec_cache_are_loaded_from_copies) {
    const outcome run = run_with_mounts("noexec", "usual", POOL);
    CHECK_STATUS(run, 0);
    CHECK_CONTAINS(run.err, "is mounted noexec");
    CHECK_STATUS(
        RUN("sh", "-c", "printf %s \"$0\" | grep -q '\"library\":\"[^\"]*/usual/'", run.err), 0);
    CHECK_STATUS(run_with_mounts("usual", "noexec", POOL), 0);
}

TEST(noexec_is_named_where_nothing_can_be_loaded) {
    const outcome both = run_with_mounts("noexec-cache", "noexec", POOL);
    CHECK_STATUS(both, 3);
    CHECK_CONTAINS(both.err, "both mounted noexec. Set LASTCALL_CACHE or TMPDIR");
    const outcome own = run_with_mounts("cache", "usual", "noexec.so");
    CHECK_STATUS(own, 2);
    CHECK_CONTAINS(own.err, "mounted noexec");
}

TEST(a_file_size_limit_is_named_wherever_it_strikes) {
    const char *folder = temp_folder();
    put_file(folder, "large.c", "char table[1 << 20] = {1};\n");
    const outcome compiling =
        LASTCALL_AFTER("ulimit -f 256", folder, "run", POOL, "large.c", ONE_RULE);
    CHECK_STATUS(compiling, 3);
    CHECK_CONTAINS(compiling.err, "large.c: the file size limit of 262144 bytes");
    const outcome running = LASTCALL_AFTER("ulimit -f 256", folder, "run", POOL, ONE_RULE);
    CHECK_STATUS(running, 3);
    CHECK_CONTAINS(all_printed(running), "ulimit -f");
    const outcome program = LASTCALL_AFTER("ulimit -f 256", folder, "exec", "--", "true");
    CHECK_STATUS(program, 3);
    CHECK_CONTAINS(all_printed(program), "ulimit -f");
    CHECK_STATUS(LASTCALL_AFTER("ulimit -f 65536", folder, "run", POOL, ONE_RULE), 0);
}

TEST(an_address_limit_is_named_in_the_tsan_lane) {
    const outcome run = LASTCALL_AFTER("ulimit -v 16000000", temp_folder(), "run", POOL, "--lane",
                                       "tsan", ONE_RULE);
    CHECK_STATUS(run, 3);
    CHECK_CONTAINS(all_printed(run), "ulimit -v");
}

TEST(only_warnings_about_the_adapter_are_shown_in_full) {
    const char *folder = temp_folder();
    put_file(folder, "theirs.h", "#warning their header\n");
    put_file(folder, "theirs.c", "#include \"theirs.h\"\n#warning their source\n");
    put_file(folder, "mine.c",
             "#include <lastcall/pool.h>\n#include \"theirs.h\"\n#warning my adapter\n");
    const outcome run = LASTCALL_AFTER("true", folder, "run", POOL, "mine.c", "theirs.c", "--lane",
                                       "sim,tsan", ONE_RULE);
    CHECK_STATUS(run, 0);
    CHECK_CONTAINS(run.err, "my adapter");
    CHECK_LACKS(run.err, "their header");
    CHECK_LACKS(run.err, "their source");
    CHECK_CONTAINS(run.err, "2 compiler warnings in theirs.h and 1 more file;");
}

TEST(a_long_list_of_undefined_symbols_says_that_it_is_cut) {
    const char *source = "";
    for (int i = 0; i < 23; i++) {
        source = text_of("%sextern int absent%d; int *use%d = &absent%d;\n", source, i, i, i);
    }
    const outcome run = LASTCALL("run", put_file(temp_folder(), "needy.c", source));
    CHECK_STATUS(run, 2);
    CHECK_CONTAINS(run.err, "and 3 more");
}

TEST(a_sanitizer_is_known_by_what_is_linked_and_not_by_a_string) {
    const char *folder = temp_folder();
    put_file(folder, "p.c",
             "#include <stdio.h>\nint main(void) { return puts(\"libasan.so\") < 0; }\n");
    CHECK_LACKS(LASTCALL_AFTER("cc p.c", folder, "exec", "--schedules", "1", "--", "./a.out").err,
                "sanitizer");
    const outcome linked =
        LASTCALL_AFTER("clang -fsanitize=thread p.c", folder, "exec", "--", "./a.out");
    CHECK_STATUS(linked, 2);
    CHECK_CONTAINS(linked.err, "linked with a sanitizer");
}
