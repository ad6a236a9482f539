#include "tests/support/lastcall.h"

static void check_refused(const char *adapter, const char *words) {
    const char *source =
        text_of("#include <lastcall/pool.h>\n#include <stdlib.h>\n"
                "void *create(const lc_pool_config *config) { return 0; }\n"
                "lc_submit_result submit(void *pool, lc_task *task) { return 0; }\n"
                "#define BASICS .name = \"mine\", .create = create, .submit = submit\n%s\n",
                adapter);
    const outcome run = LASTCALL("run", put_file(temp_folder(), "mine.c", source));
    CHECK_STATUS(run, 2);
    CHECK_CONTAINS(run.err, words);
}

TEST(a_bad_adapter_is_refused_with_the_cause) {
    check_refused("", "no adapter");
    check_refused("LC_POOL_ADAPTER(BASICS);", "'destroy'");
    check_refused("LC_POOL_ADAPTER(BASICS, .destroy = free, .promises = LC_MAY_SERIALISE);",
                  "LC_MAY_SERIALISE. Move it to .limits");
    check_refused("#undef LC_ABI_VERSION\n#define LC_ABI_VERSION 99\nLC_POOL_ADAPTER(BASICS, "
                  ".destroy = free);",
                  "ABI version 99");
    check_refused("__attribute__((constructor)) void boom(void) { abort(); }", "died of SIGABRT");
}
