#include "tests/defects/support.h"

#include <string.h>

static const char *pool_with(const char *name, const char *code) {
    return put_file(temp_folder(), name,
                    text_of("#include \"broken/pool/kit/kit.h\"\n%s\n"
                            "LC_POOL_ADAPTER(.name = \"flawed\", KIT_BASICS);\n",
                            code));
}

static const char trusts_malloc[] = "kit_job *kit_new_job(lc_task *task) {\n"
                                    "    kit_job *volatile job = malloc(sizeof *job);\n"
                                    "    *job = (kit_job){.task = task};\n"
                                    "    return job;\n"
                                    "}\n";

static const char keeps_lock[] = "bool kit_start_workers(kit_pool *pool) {\n"
                                 "    while (pool->live < pool->wanted) {\n"
                                 "        if (!kit_start_worker(pool)) {\n"
                                 "            pthread_mutex_lock(&pool->lock);\n"
                                 "        }\n"
                                 "    }\n"
                                 "    return true;\n"
                                 "}\n";

TEST(a_sweep_goes_on_to_a_second_site) {
    const char *pool = pool_with("two.c", text_of("%s%s", trusts_malloc, keeps_lock));
    const outcome run = AUDIT("run", BRIEFLY, "--rule", "pool.no-memory", pool, WITH_KIT);
    defect_ids(run, 2);
    CHECK_TEXT(function_of(witness_with(run, "happened", "null pointer")), "kit_new_job");
    CHECK_CONTAINS(text_at(witness_with(run, "summary", "lock"), "advice"), "release the locks");

    const outcome first =
        AUDIT("run", BRIEFLY, "--rule", "pool.no-memory", "--fail-fast", pool, WITH_KIT);
    defect_ids(first, 1);
}

TEST(an_id_survives_edits_seeds_and_lanes) {
    const char *before = pool_with("before.c", trusts_malloc);
    const char *after = pool_with("after.c", text_of("int unrelated(void);\n\n"
                                                     "int unrelated(void) { return 1; }\n\n%s",
                                                     trusts_malloc));
    const char *id =
        defect_ids(AUDIT("run", BRIEFLY, "--rule", "pool.no-memory", before, WITH_KIT), 1);
    CHECK_TEXT(defect_ids(AUDIT("run", BRIEFLY, "--rule", "pool.no-memory", "--seed", "7", "--lane",
                                "sim,native", after, WITH_KIT),
                          1),
               id);
}

TEST(a_lost_wakeup_is_charged_to_no_fault_and_no_other_rule) {
    const outcome run = AUDIT("run", "broken/pool/lost-wakeup", BRIEFLY, "--rule",
                              "pool.no-*,pool.independent,pool.runs-accepted");
    defect_ids(run, 1);
    CHECK_EQUAL(count_results(run, "*", "pool.*", "fail"), 1);
    CHECK_TEXT(verdict_of(run, "*", "pool.runs-accepted"), "fail");
    const json_t *witness = witness_with(run, "summary", "a worker is idle");
    CHECK(json_object_get(witness, "fault") == NULL);
    CHECK_TEXT(function_of(witness), "kit_await_work");
}

TEST(a_harmless_misuse_blocks_no_rule) {
    const outcome run = AUDIT("run", "broken/process/destroys-locked-mutex", BRIEFLY, "--rule",
                              "pool.destroy-is-final,pool.no-thread");
    defect_ids(run, 1);
    CHECK_EQUAL(count_results(run, "*", "pool.*", "pass"), 2);
}

TEST(a_defect_that_blocks_a_rule_is_named_there) {
    const char *pool = pool_with("dead.c", "kit_pool *kit_allocate(void) { abort(); }");
    const outcome run = AUDIT("run", BRIEFLY, "--rule", "pool.independent", pool, WITH_KIT);
    const json_t *result = result_of(run, "*", "pool.independent");
    CHECK_TEXT(text_at(result, "verdict"), "inconclusive");
    CHECK_TEXT(text_at(result, "blocked_by"), defect_ids(run, 1));
}

TEST(a_check_points_at_the_operation_that_it_is_about) {
    const outcome run = AUDIT("run", "broken/pool/waits-once", BRIEFLY, "--rule", "pool.wait-idle");
    const json_t *witness = witness_with(run, "fault", "spurious-wakeup");
    CHECK_TEXT(function_of(witness), "kit_wait_idle");
    CHECK_CONTAINS(text_at(witness, "advice"), "in a loop");
}

TEST(the_tasks_of_two_pools_have_different_names) {
    const outcome run =
        AUDIT("run", "broken/pool/global-stop-flag", BRIEFLY, "--scenario", "side-by-side");
    const json_t *events = json_object_get(witness_with(run, "scenario", "side"), "timeline");
    int offers = 0;
    for (size_t i = 0; i < json_array_size(events); i++) {
        const char *what = text_at(json_array_get(events, i), "what");
        if (strstr(what, " is offered") != NULL) {
            CHECK_CONTAINS(what, text_of("task %d ", ++offers));
        }
    }
    CHECK(offers >= 3);
}

TEST(the_addition_that_switches_on_most_rules_is_named) {
    const outcome run = AUDIT("run", "broken/pool/destroy-only", "--rule", "pool.has-lifecycle");
    const json_t *target = json_array_get(json_object_get(run.report, "targets"), 0);
    const json_t *unlock = json_object_get(target, "unlock");
    CHECK_CONTAINS(text_at(unlock, "name"), "shutdown");
    CHECK(json_array_size(json_object_get(unlock, "rules")) >= 2);
}
