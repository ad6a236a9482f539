/* A program's processes run under one scheduler. */
#include "tests/trees/verdicts.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>

#define SCRIPT(text) ARGUMENTS("sh", "-c", text, FAMILY)

TEST(a_race_is_found_however_its_process_is_started) {
    static const char *const ways[] = {"by_fork", "by_vfork", "by_spawn", "by_popen"};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        check_twins(FAMILY, ways[i], CRASH, "it ran family, which exited with status 1");
    }
}

TEST(a_race_is_found_behind_a_script_and_the_witness_names_its_process) {
    const char *const script = put_file(
        temp_folder(), "wrapper", "#!/bin/sh\nset -e\nseq 3 | sort >/dev/null\n\"$@\"\ntrue\n");
    CHECK(chmod(script, S_IRWXU) == 0);
    const json_t *const witness =
        check_found(CRASH, "(process 4, family)", ARGUMENTS(script, FAMILY, "race_and_abort"));
    CHECK_TEXT(text_at(json_array_get(json_object_get(witness, "threads"), 0), "process"),
               "process 4, family");
    CHECK_CONTAINS(json_dumps(json_object_get(witness, "timeline"), 0), "process 1, wrapper");
    CHECK_CONTAINS(text_at(json_object_get(witness, "at"), "file"), "family.c");
}

TEST(a_race_is_found_in_a_suite_that_forks_and_expects_some_deaths) {
    const json_t *const witness =
        check_found(CRASH, "process 4", ARGUMENTS(PROGRAMS "check-suite"));
    CHECK_TEXT(function_of(witness), "counts_fn");
    check_passes("20", ARGUMENTS(PROGRAMS "check-suite", "mended"));
}

TEST(processes_race_through_shared_memory_and_signals) {
    check_twins(FAMILY, "race_in_shared_memory", CRASH, "status 1");
    check_twins(FAMILY, "lose_a_shared_wakeup", HANG, "blocked");
    check_twins(FAMILY, "miss_a_signal", HANG, "blocked");
    const json_t *const witness = check_twins(FAMILY, "deadlock_of_processes", HANG, "blocked");
    CHECK_CONTAINS(text_at(witness, "summary"), "wait for each other");
}

TEST(processes_race_through_files) {
    check_found(CRASH, "exit(1)",
                SCRIPT("take() { [ -e lock ] || { : >lock; echo; } }\n"
                       "[ \"$( (take & take; wait) | wc -l)\" = 1 ]"));
}

TEST(what_a_fork_leaves_behind_hangs_the_child) {
    const json_t *const witness = check_twins(FAMILY, "fork_under_a_lock", HANG, "process 2");
    CHECK_CONTAINS(json_dumps(json_object_get(witness, "threads"), 0), "held at the fork");
    check_twins(FAMILY, "destroy_after_fork", HANG, "process 2");
}

TEST(a_hang_is_placed_in_the_child_that_the_others_wait_for) {
    CHECK_TEXT(function_of(check_found(HANG, "family)", SCRIPT("\"$0\" deadlock | cat; true"))),
               "deadlock");
    CHECK_TEXT(function_of(check_twins(FAMILY, "kill_when_late", HANG, "SIGKILL")), "deadlock");
}

TEST(a_wait_on_the_scripts_own_fifo_or_pipe_is_a_hang) {
    check_found(HANG, "blocked", SCRIPT("mkfifo fifo; cat fifo | cat"));
    check_found(HANG, "blocked", SCRIPT("\"$0\" wait_in_daemon mended | cat /dev/stdin"));
}

TEST(a_death_that_the_parent_expects_is_no_finding) {
    const outcome run = check_passes("10", ARGUMENTS(FAMILY, "death_test"));
    CHECK_CONTAINS(text_at(result_of(run, "*", CRASH), "message"), "a child crashed");
    check_twins(FAMILY, "death_test_and_race", CRASH, "process 3");
    check_passes("3", ARGUMENTS(FAMILY, "kill_a_spinner"));
}

TEST(a_crash_that_nobody_expects_is_found_though_the_program_succeeds) {
    check_found(CRASH, "no parent asked", ARGUMENTS(FAMILY, "crash_unasked_for"));
    check_twins(FAMILY, "crash_passed_over", CRASH, "other runs get by");
    check_found(CRASH, "stack overflowed", ARGUMENTS(FAMILY, "overflow_in_child"));
}

TEST(a_daemon_is_searched_and_does_not_outlive_its_run) {
    const char *const list = put_file(temp_folder(), "daemons", "");
    setenv("DAEMONS", list, 1);
    check_twins(FAMILY, "race_in_daemon", CRASH, "aborted");
    check_found(HANG, "outlived", ARGUMENTS(FAMILY, "deadlock_in_daemon"));
    check_twins(FAMILY, "wait_in_daemon", HANG, "outlived");
    unsetenv("DAEMONS");
    char *rest = (char *)file_text(list);
    CHECK(rest[0] != '\0');
    for (long id = strtol(rest, &rest, 10); id > 0; id = strtol(rest, &rest, 10)) {
        CHECK(kill((pid_t)id, 0) != 0 && errno == ESRCH);
    }
}

TEST(one_clock_covers_a_script) {
    check_passes("3", SCRIPT("began=$(date +%s); sleep 1000 & timeout 500 sleep 2000 | cat; wait\n"
                             "[ $(($(date +%s) - began)) = 1000 ]"));
}

TEST(an_orphan_that_has_ended_is_gone) {
    check_passes("3", SCRIPT("id=$(sleep 9000 >/dev/null & echo $!); kill $id\n"
                             "while kill -0 $id; do sleep 1; done"));
}

TEST(pipelines_and_make_pass) {
    check_passes("3", SCRIPT("[ $(yes | head -n 20000 | sort | uniq | wc -l) = 1 ] &&\n"
                             "seq 4 | xargs -P 3 -n 1 \"$0\" race"));
    const char *const rules =
        put_file(temp_folder(), "Makefile", "all: a b\na b:\n\t$(FAMILY) race $(MENDED)\n");
    const char *const family = text_of("FAMILY=%s", FAMILY);
    check_passes("3", ARGUMENTS("make", "-j2", "-f", rules, family, "MENDED=mended"));
    check_found(CRASH, "it ran family", ARGUMENTS("make", "-j2", "-f", rules, family));
}

static void check_escapes(const char *const *command, const char *name) {
    const outcome run = search_command("2", command);
    CHECK_STATUS(run, 3);
    CHECK_CONTAINS(text_at(result_of(run, "*", CRASH), "message"), name);
}

TEST(a_process_that_escapes_is_inconclusive_only_if_it_starts_threads) {
    const char *const program = PROGRAMS "static-family";
    check_escapes(ARGUMENTS("sh", "-c", "\"$0\" race mended; true", program), "static-family");
    check_escapes(ARGUMENTS(FAMILY, "escape"), "process 2, family");
    check_passes("2", ARGUMENTS("sh", "-c", "\"$0\" nothing; true", program));
    check_passes("2", ARGUMENTS(FAMILY, "escape", "mended"));
}

TEST(a_child_with_a_sanitizer_is_inconclusive) {
    const char *const source = put_file(temp_folder(), "main.c", "int main(void) { return 0; }");
    const char *const program = text_of("%s.out", source);
    CHECK_STATUS(RUN("cc", "-fsanitize=address", source, "-o", program), 0);
    check_escapes(ARGUMENTS("sh", "-c", "\"$0\" && true", program), "sanitizer");
}

TEST(a_script_goes_on_beside_a_process_that_has_escaped) {
    const char *const program = PROGRAMS "static-family";
    const char *const script = "\"$0\" $1 & sleep 0.01; kill $!; wait; true";
    check_passes("2", ARGUMENTS("sh", "-c", script, program, "deadlock"));
    check_escapes(ARGUMENTS("sh", "-c", script, program, "destroy_after_fork"), "static-family");
}

TEST(faults_strike_in_a_child) {
    const outcome run = AUDIT("exec", "--jobs", "1", "--fail-fast", "--no-shrink", "--fault",
                              "no-thread", "--strict-exit", "--", FAMILY, "by_spawn", "mended");
    CHECK_STATUS(run, 1);
    CHECK_CONTAINS(run.out, "pthread_create failed with EAGAIN (at race.h");
}
