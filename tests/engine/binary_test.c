/* An adapter is compiled with hooks, and the library behind it often is not. */
#include "tests/support/lastcall.h"

#define HERE SOURCE_DIR "/tests/engine"
#define RULE "pool.runs-accepted"

static const char adapter[] =
    "#include <lastcall/pool.h>\n#include <late_fill.h>\n"
    "static void *create(const lc_pool_config *config) { return late_fill_create(lc_task_run); }\n"
    "static void destroy(void *pool) { late_fill_destroy(pool); }\n"
    "static lc_submit_result submit(void *pool, lc_task *task) {\n"
    "    late_fill_submit(pool, task);\n    return LC_ACCEPTED;\n}\n"
    "LC_POOL_ADAPTER(.name = \"late\", .create = create, .submit = submit, .destroy = destroy);\n";

static const char *verdict_with(const char *call, int mended) {
    const char *folder = temp_folder();
    const char *library = text_of("%s/liblate.so", folder);
    CHECK_STATUS(RUN("cc", "-shared", "-fPIC", text_of("-DTOLD_BY=\"%s\"", call),
                     text_of("-DMENDED=%d", mended), HERE "/late_fill.c", "-o", library),
                 0);
    return verdict_of(AUDIT("run", put_file(folder, "late.c", adapter), "--rule", RULE, "--fault",
                            "none", "--schedules", "10", "--no-shrink", "--", "-I", HERE, library),
                      "*", RULE);
}

TEST(a_thread_can_run_between_a_call_of_a_binary_and_its_next_access) {
    static const char *const calls[] = {"mutex", "semaphore", "pipe"};
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        CHECK_TEXT(verdict_with(calls[i], 0), "fail");
        CHECK_TEXT(verdict_with(calls[i], 1), "pass");
    }
}
