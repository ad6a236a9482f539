#include "tests/support/lastcall.h"

/* Its worker ends without running anything, so the hang shows while a thread is ending. */
static const char idle_pool[] =
    "#include <lastcall/pool.h>\n#include <pthread.h>\n"
    "static void *quit(void *unused) { return unused; }\n"
    "static void *create(const lc_pool_config *config) { return \"pool\"; }\n"
    "static void destroy(void *pool) {}\n"
    "static lc_submit_result submit(void *pool, lc_task *task) {\n"
    "    pthread_t thread;\n"
    "    if (pthread_create(&thread, NULL, quit, NULL) == 0) pthread_detach(thread);\n"
    "    return LC_ACCEPTED;\n"
    "}\n"
    "LC_POOL_ADAPTER(.name = \"idle\", .create = create, .submit = submit, .destroy = destroy);\n";

TEST(gdb_stops_at_the_failure) {
    const char *source = put_file(temp_folder(), "idle pool.c", idle_pool);
    const outcome run = AUDIT("run", source, "--rule", "pool.runs-accepted", "--fault", "none");
    CHECK_STATUS(run, 1);
    const char *command = text_at(result_of(run, "idle", "pool.runs-accepted"), "replay");
    const outcome debugged = SHELL(text_of("echo 'thread apply all bt' | %s --gdb", command));
    CHECK_STATUS(debugged, 0);
    CHECK_CONTAINS(debugged.out, "received signal SIGTRAP");
    CHECK_CONTAINS(debugged.out, "lc_await");
}
