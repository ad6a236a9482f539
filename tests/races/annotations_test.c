/* Code that was written for ThreadSanitizer, in every lane and under `lastcall exec`. */
#include "tests/races/errands.h"

#include <stdlib.h>
#include <string.h>

static outcome audit_way(const char *way, const char *lanes) {
    setenv("WAY", way, 1);
    return AUDIT_ERRAND(lanes, ERRAND("annotated.c"));
}

static void check_passes(const char *way, const char *lanes, size_t lane_count) {
    const outcome run = audit_way(way, lanes);
    CHECK_STATUS(run, 0);
    CHECK_EQUAL(count_results(run, "*", "pool.uses-workers", "pass"), lane_count);
}

TEST(annotated_locks_and_fibers_pass_in_every_lane) {
    check_passes("mutex", "sim,native,tsan,helgrind", 4);
    check_passes("fiber", "sim,native,tsan,helgrind", 4);
}

TEST(both_detectors_heed_dynamic_annotations) {
    static const char *const ways[] = {"rwlock", "happens-before", "condition", "benign",
                                       "one-fiber"};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        check_passes(ways[i], "tsan,helgrind", 2);
    }
}

TEST(annotations_order_no_more_than_they_say) {
    static const char *const ways[] = {"unannotated", "read-lock"};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        CHECK_EQUAL(
            count_results(audit_way(ways[i], "tsan,helgrind"), "*", "process.no-race", "fail"), 2);
    }
}

TEST(an_annotated_program_runs_alone_and_under_exec) {
    const char *folder = temp_folder();
    CHECK_STATUS(RUN("env", "-C", folder, "cc", "-g", "-O1", "-fsanitize=thread", "-c",
                     ERRAND("annotated.c"), ERRAND("in_program.c")),
                 0);
    CHECK_STATUS(RUN("env", "-C", folder, "cc", "annotated.o", "in_program.o", "-L", BUILD_DIR,
                     "-Xlinker", "-rpath", "-Xlinker", BUILD_DIR, "-llastcall-hooks"),
                 0);
    const char *program = text_of("%s/a.out", folder);
    static const char *const ways[] = {"mutex", "benign", "fiber"};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        setenv("WAY", ways[i], 1);
        CHECK_STATUS(RUN(program), 0);
        CHECK_STATUS(LASTCALL("exec", "--schedules", "20", "--", program), 0);
    }
}

/* A program defines these, for the runtime to call. */
static bool is_callback(const char *name) {
    return strstr(name, "_on_initialize") != NULL || strstr(name, "_on_finalize") != NULL ||
           strstr(name, "_default_") != NULL || strstr(name, "_weak_hook_") != NULL;
}

static void check_all_exported(const char *names) {
    static const char *const binaries[] = {"lastcall-worker", "lastcall-worker-tsan",
                                           "liblastcall-preload.so", "liblastcall-hooks.so"};
    for (size_t i = 0; i < COUNT_OF(binaries); i++) {
        const outcome exported =
            RUN("nm", "-D", "--defined-only", text_of(BUILD_DIR "/%s", binaries[i]));
        for (const char *at = names; *at != '\0'; at += strcspn(at, "\n") + 1) {
            const char *name = text_of("%.*s", (int)strcspn(at, "\n"), at);
            CHECK_THAT(is_callback(name) || strstr(exported.out, text_of(" %s\n", name)) != NULL,
                       "%s lacks %s", binaries[i], name);
        }
    }
}

TEST(all_that_the_headers_of_this_clang_declare_is_there) {
    const outcome declared =
        SHELL("clang -E -P -x c /dev/null -include sanitizer/tsan_interface.h -include "
              "sanitizer/tsan_interface_atomic.h |"
              " grep -oE '__(tsan|sanitizer)_[a-z0-9_]+ ?[(]' | tr -d ' (' | sort -u");
    CHECK_CONTAINS(declared.out, "__tsan_switch_to_fiber\n");
    CHECK_CONTAINS(declared.out, "__tsan_atomic64_fetch_nand\n");
    CHECK_CONTAINS(declared.out, "__sanitizer_print_stack_trace\n");
    check_all_exported(declared.out);
}

TEST(every_dynamic_annotation_of_the_runtime_is_there) {
    const outcome offered =
        RUN("sh", "-c", "nm -Dj \"$0\" | grep -E '^(WTF)?Annotate|Valgrind|^ThreadSanitizer'",
            BUILD_DIR "/lastcall-worker-tsan");
    CHECK_CONTAINS(offered.out, "AnnotateRWLockCreateStatic\n");
    check_all_exported(offered.out);
}

TEST(hooks_that_other_compilers_emit_are_there) {
    check_all_exported("__tsan_memcpy\n__tsan_memmove\n__tsan_memset\n__tsan_volatile_read1\n"
                       "__tsan_unaligned_volatile_write8\n__tsan_read_write4\n"
                       "__tsan_unaligned_read_write16\n__tsan_write_range\n__tsan_read8_pc\n");
}
