/* How a program is judged after a fault. */
#include "tests/programs/sweeping.h"

#define CHECKS "process.passes-check"

TEST(an_error_exit_is_correct_after_a_fault_unless_the_judge_is_strict) {
    enter_new_folder();
    check_sound(SWEEP("--fault", "disk-full", "--check", IS_WHOLE, "--", TOOLS, "writes"));
    check_sound(SWEEP("--fault", "disk-full", "--lane", "native", "--", TOOLS, "quits_at_error"));
    check_flawed(SWEEP("--fault", "disk-full", "--strict-exit", "--", TOOLS, "writes"),
                 "process.no-crash", "status 1");
}

TEST(a_crash_or_a_hang_is_not) {
    enter_new_folder();
    check_flawed(SWEEP("--fault", "disk-full", "--", TOOLS, "aborts_at_error"), "process.no-crash",
                 "SIGABRT");
    check_flawed(SWEEP("--fault", "no-thread", "--", TOOLS, "waits_for_failed_helper"),
                 "process.no-hang", "EAGAIN");
}

TEST(only_a_fault_that_struck_and_was_an_error_excuses) {
    enter_new_folder();
    check_told(SWEEP("--fault", "disk-full", "--", TOOLS, "no_such_tool"), 1, "status 2");
    check_told(AUDIT("exec", "--fail-fast", "--no-shrink", "--fault", "spurious-wakeup", "--",
                     TOOLS, "waits_once"),
               1, "status 1");
}

TEST(no_program_is_blamed_for_a_disk_that_never_answers) {
    enter_new_folder();
    check_sound(SWEEP("--fault", "stuck-io,stop-signal", "--", TOOLS, "writes"));
}

TEST(a_truncated_file_fails_the_check_or_the_comparison) {
    enter_new_folder();
    check_flawed(SWEEP("--fault", "disk-full", "--check", IS_WHOLE, "--", TOOLS, "writes_blindly"),
                 CHECKS, "ENOSPC");
    check_flawed(SWEEP("--fault", "disk-full", "--same-output", "--", TOOLS, "writes_blindly"),
                 CHECKS, "out has 0 bytes instead of 14");
    const outcome sound = SWEEP("--fault", "disk-full", "--same-output", "--", TOOLS, "writes");
    CHECK_TEXT(verdict_of(sound, "*", CHECKS), "pass");
    check_told(SWEEP("--fault", "disk-full", "--", TOOLS, "writes_blindly"), 0, "--same-output");
}

TEST(output_that_varies_by_itself_is_not_compared) {
    enter_new_folder();
    check_told(SWEEP("--fault", "disk-full", "--same-output", "--", TOOLS, "prints_its_id"), 3,
               "two undisturbed runs differ");
}

TEST(files_on_the_standard_descriptors_are_struck) {
    put_file(enter_new_folder(), "in", "some input\n");
    check_flawed(
        SWEEP("--fault", "disk-full", "--check", IS_WHOLE, "--", TOOLS, "redirects_blindly"),
        CHECKS, "stdio's write");
    check_flawed(SWEEP("--fault", "disk-full", "--stdout", "out", "--check", IS_WHOLE, "--", TOOLS,
                       "prints_blindly"),
                 CHECKS, "stdio's write");
    check_sound(SWEEP("--fault", "disk-full", "--stdout", "out", "--check", IS_WHOLE, "--", TOOLS,
                      "prints"));
    check_flawed(SWEEP("--fault", "io-error", "--stdin", "in", "--same-output", "--", TOOLS,
                       "copies_blindly"),
                 CHECKS, "its standard output has 0 bytes");
    check_sound(
        SWEEP("--fault", "io-error", "--stdin", "in", "--same-output", "--", TOOLS, "copies"));
    check_sound(SWEEP("--fault", "disk-full", "--stdout", "out", "--check", "cmp in out", "--",
                      "cat", "in"));
}

TEST(a_named_fault_that_never_fired_is_no_pass) {
    enter_new_folder();
    const outcome unfired = SWEEP("--fault", "disk-full,no-thread", "--", TOOLS, "writes");
    check_told(unfired, 3, "no-thread never fired");
    CHECK_EQUAL(count_results(unfired, "*", "*", "pass"), 0);
    check_told(SWEEP("--fault", "disk-full", "--same-output", "--", TOOLS, "prints"), 3,
               "--stdout");
    check_sound(SWEEP("--fault", "no-*", "--", TOOLS, "writes"));
    CHECK_STATUS(SWEEP("--fault", "disk-full", "--rule", "process.no-hang", "--", TOOLS, "writes"),
                 0);
}

TEST(faults_and_the_scheduler_leave_the_commands_alone) {
    enter_new_folder();
    const char *is_free = "! grep -q lastcall-preload /proc/$$/maps && echo text > more";
    check_sound(SWEEP("--fault", "disk-full,no-descriptor", "--setup", is_free, "--check", is_free,
                      "--", TOOLS, "writes"));
}

TEST(a_replay_command_keeps_any_text) {
    put_file(enter_new_folder(), "it's $(here)", "x");
    check_flawed(SWEEP("--setup", "echo \"it's\" '$HOME' > a\necho `echo b` \\\\ > b", "--check",
                       "! test \"$(cat a b)\" = \"it's \\$HOME\nb \\\\\"", "--stdin",
                       "it's $(here)", "--", TOOLS, "copies"),
                 CHECKS, "the check exited with status 1");
}

TEST(a_command_that_cannot_work_is_bad_input) {
    enter_new_folder();
    check_told(SWEEP("--setup", "echo no room; false", "--", TOOLS, "writes"), 2, "no room");
    check_told(SWEEP("--check", "no-such-command", "--", TOOLS, "writes"), 2, "not found");
    check_told(SWEEP("--stdin", "absent", "--", TOOLS, "writes"), 2, "cannot read absent");
    check_told(SWEEP("--stdin", ".", "--", TOOLS, "writes"), 2, "no regular file");
    check_told(SWEEP("--stdout", "../out", "--", TOOLS, "writes"), 2, "each run's own folder");
    check_told(SWEEP("--in-place", "--same-output", "--", TOOLS, "writes"), 2, "cannot go with");
    check_told(LASTCALL("replay", "token", "reference/pool", "--check", "true"), 2, "a program");
    check_told(SWEEP("--check", "sleep 60", "--run-limit", "300ms", "--", TOOLS, "writes"), 3,
               "--check was still going");
}

TEST(dropped_input_gets_a_warning) {
    put_file(enter_new_folder(), "in", "text");
    const char *exec = LASTCALL_PATH " exec --schedules 1";
    const char *warning = "Give --stdin FILE";
    CHECK_CONTAINS(SHELL(text_of("%s -- true < in", exec)).err, warning);
    CHECK_CONTAINS(SHELL(text_of("mkfifo p; exec 3<>p; echo text >&3; %s -- true <&3", exec)).err,
                   warning);
    CHECK_LACKS(SHELL(text_of("%s --stdin in -- true < in", exec)).err, warning);
    CHECK_LACKS(SHELL(text_of(": | %s -- true; %s -- true < /dev/null", exec, exec)).err, warning);
}

TEST(a_script_does_not_turn_a_crash_into_an_error_exit) {
    enter_new_folder();
    check_told(SWEEP("--fault", "disk-full", "--", "sh", "-c", TOOLS " aborts_at_error || exit 1"),
               1, "SIGABRT");
    check_sound(SWEEP("--fault", "disk-full", "--check", IS_WHOLE, "--", "sh", "-c",
                      TOOLS " prints > out || exit 1"));
}
