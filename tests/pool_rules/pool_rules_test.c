/* The pool rules on pools that use all the freedom of the contract, and on two that abuse it. */
#include "tests/support/lastcall.h"

#define KIT SOURCE_DIR "/targets/broken/pool/kit/"

static outcome audit_on_kit(const char *file, const char *rule) {
    return AUDIT("run", text_of("%s/tests/pool_rules/%s.c", SOURCE_DIR, file), KIT "lifecycle.c",
                 KIT "queue.c", KIT "workers.c", "--rule", rule, "--schedules", "30", "--",
                 "-D_GNU_SOURCE", "-I" SOURCE_DIR "/targets");
}

static void check_lawful(const char *name) {
    const outcome run = audit_on_kit(text_of("lawful/%s", name), "*");
    CHECK_STATUS(run, 0);
    CHECK_TEXT(verdict_of(run, "*", "pool.runs-accepted"), "pass");
    CHECK_TEXT(verdict_of(run, "*", "pool.destroy-is-final"), "pass");
}

TEST(the_kit_itself_is_correct) { check_lawful("intact"); }
TEST(submit_may_block_below_the_capacity) { check_lawful("small-ring"); }
TEST(submit_may_reject_after_a_task_has_ended) { check_lawful("no-queue"); }
TEST(workers_may_poll_once_a_second) { check_lawful("slow-poller"); }
TEST(a_submitter_may_run_queued_tasks) { check_lawful("helping-submitter"); }
TEST(tasks_may_need_a_waiter) { check_lawful("no-threads"); }
TEST(resize_may_block_and_submit_may_be_unsure) { check_lawful("patient-calls"); }
TEST(destroy_may_run_the_backlog_itself) { check_lawful("owner-only"); }

TEST(a_pool_that_rejects_everything_passes_nothing) {
    const outcome run = audit_on_kit("refuses-all", "pool.*");
    CHECK_EQUAL(count_results(run, "*", "pool.*", "pass"), 0);
    CHECK_EQUAL(count_results(run, "*", "pool.*", "fail"), 0);
}

TEST(a_handed_back_pointer_that_is_no_task_is_named_and_not_followed) {
    const outcome run = audit_on_kit("hands-back-sentinel", "pool.abrupt-stop");
    CHECK_STATUS(run, 1);
    CHECK_CONTAINS(text_at(result_of(run, "*", "pool.abrupt-stop"), "message"), "0x1");
}
