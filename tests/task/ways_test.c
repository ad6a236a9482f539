/* Tasks in plain C and C++, cancelled in each of the ways that the adapter offers. */
#include "tests/support/lastcall.h"

#include <gnu/libc-version.h>
#include <string.h>

#define TARGET(name) (SOURCE_DIR "/tests/task/targets/" name)

static outcome audit(const char *target, const char *lanes) {
    const outcome run = AUDIT("run", target, "--strict", "--schedules", "30", "--lane", lanes);
    CHECK_STATUS(run, 0);
    CHECK(count_results(run, "*", "task.responds", "pass") > 0);
    return run;
}

static void check_three_rules_pass(const char *target) {
    const outcome run = audit(target, "sim,native");
    CHECK(count_results(run, "*", "task.never-swallows", "pass") > 0);
    CHECK(count_results(run, "*", "task.no-effect-after-cancel", "pass") > 0);
}

TEST(a_flag_ends_an_endless_task) { check_three_rules_pass(TARGET("endless-flag.c")); }
TEST(a_bare_eintr_ends_a_task) { check_three_rules_pass(TARGET("bare-eintr.c")); }
TEST(a_handler_gets_one_signal) { check_three_rules_pass(TARGET("handler-pselect.c")); }
TEST(a_signal_is_repeated_if_need_be) { check_three_rules_pass(TARGET("repeated-signal.c")); }
TEST(cancel_may_lock_and_wait) { check_three_rules_pass(TARGET("locked-cancel.c")); }

TEST(pthread_cancel_ends_a_task_and_a_synced_file_closes_safely) {
    const outcome run = audit(TARGET("pthread-cancel.c"), "sim,native");
    CHECK_EQUAL(count_results(run, "*", "task.never-swallows", "pass"), 2);
    CHECK_EQUAL(count_results(run, "*", "task.atomic-output", "pass"), 2);
}

TEST(a_cancel_acts_after_a_call_took_effect_only_where_glibc_does_that) {
    const bool acts_late = strverscmp(gnu_get_libc_version(), "2.41") < 0;
    const outcome run = AUDIT("run", TARGET("pthread-cancel.c"), "--rule", "task.atomic-output",
                              "--fault", "none", "--fail-fast", "--", "-DUNGUARDED");
    CHECK_STATUS(run, acts_late);
    CHECK_CONTAINS(run.out, acts_late ? "takes effect" : "1 passed");
}

TEST(a_flag_that_the_adapter_does_not_name_is_no_swallowed_request) {
    audit(TARGET("hidden-flag.c"), "sim");
}

TEST(a_task_may_restore_the_default_action_and_close_a_duplicate_unchecked) {
    const outcome run = audit(TARGET("tidy-exit.c"), "sim");
    CHECK_TEXT(verdict_of(run, "*", "task.atomic-output"), "pass");
}

static outcome audit_rule(const char *target, const char *rule, const char *faults,
                          const char *flag) {
    return AUDIT("run", target, "--rule", rule, "--fault", faults, "--schedules", "20", "--", flag);
}

TEST(one_bad_check_is_found_after_100000_steps) {
    const char *target = TARGET("long-compute.c");
    CHECK_TEXT(
        verdict_of(audit_rule(target, "task.commits-whole", "none", "-DWHOLE"), "*", "task.*"),
        "pass");
    CHECK_TEXT(
        verdict_of(audit_rule(target, "task.commits-whole", "none", "-DSPLIT"), "*", "task.*"),
        "fail");
}

static const json_t *stream_result(const char *faults, const char *flag) {
    return result_of(audit_rule(TARGET("ofstream.cpp"), "task.atomic-output", faults, flag), "*",
                     "task.atomic-output");
}

TEST(a_full_disk_reaches_cpp_streams) {
    const json_t *careful = stream_result("disk-full", "-DCAREFUL");
    CHECK_TEXT(text_at(careful, "verdict"), "pass");
    CHECK(json_integer_value(json_object_get(careful, "faults_fired")) > 0);
    CHECK_TEXT(text_at(stream_result("none", "-DFORGETS_CLOSE"), "verdict"), "pass");
    const json_t *careless = stream_result("disk-full", "-DFORGETS_CLOSE");
    CHECK_TEXT(text_at(careless, "verdict"), "fail");
    CHECK_CONTAINS(text_at(careless, "message"), "ENOSPC");
    CHECK_STATUS(SHELL(text_at(careless, "replay")), 1);
}

TEST(an_output_that_varies_is_not_taken_for_a_torn_one) {
    CHECK_LACKS(text_at(stream_result("disk-full", "-DSTAMPED"), "verdict"), "fail");
}

static outcome run_adapter(const char *fields) {
    return LASTCALL("run", put_file(temp_folder(), "adapter.c",
                                    text_of("#include <lastcall/task.h>\n"
                                            "char wide[3];\n"
                                            "lc_task_result run(void *s) { return LC_TASK_DONE; }\n"
                                            "void cancel(void *s) {}\n"
                                            "LC_TASK_ADAPTER(.name = \"t\", .run = run, %s);\n",
                                            fields)));
}

TEST(an_adapter_that_cannot_be_cancelled_is_told_why) {
    static const char *const cases[][2] = {{".max_steps = 1", "no way to cancel"},
                                           {".flag = LC_FLAG(wide)", "not a bool or an integer"},
                                           {".signal = 9", "not a signal that can be caught"},
                                           {".cancel = cancel", "add .create"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const outcome run = run_adapter(cases[i][0]);
        CHECK_STATUS(run, 2);
        CHECK_CONTAINS(run.err, cases[i][1]);
    }
}
