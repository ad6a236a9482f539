#include "tests/programs/sweeping.h"

#define STOPPED(...) SWEEP("--fault", "stop-signal", __VA_ARGS__)
#define KEEPS_ANSWERED "test ! -s answered || grep -q \"^$(cat answered)\" saved"

TEST(daemons_that_stop_well_pass) {
    static const char *const daemons[] = {"awaits",
                                          "awaits_post",
                                          "has_no_handler",
                                          "polls",
                                          "handler_is_kept_apart",
                                          "handler_jumps_out",
                                          "awaits_under_alarm"};
    enter_new_folder();
    for (size_t i = 0; i < COUNT_OF(daemons); i++) {
        check_sound(STOPPED("--strict-exit", "--", DAEMONS, daemons[i]));
    }
    check_sound(
        AUDIT("exec", "--schedules", "1", "--fault", "stop-signal", "--", DAEMONS, "spins"));
}

TEST(a_daemon_must_end_and_in_time) {
    enter_new_folder();
    check_flawed(STOPPED("--", DAEMONS, "ignores"), "process.no-hang", "once the program was idle");
    check_flawed(STOPPED("--", DAEMONS, "misses_wakeup"), "process.no-hang", "at step");
    check_flawed(STOPPED("--", DAEMONS, "lingers"), "process.no-hang", "within 30 s of SIGTERM");
    check_flawed(STOPPED("--stop-limit", "40s", "--", DAEMONS, "lingers"), "process.no-hang",
                 "within 40 s");
    check_sound(STOPPED("--stop-limit", "1m", "--", DAEMONS, "lingers"));
}

TEST(the_signal_comes_twice) {
    enter_new_folder();
    check_flawed(STOPPED("--", DAEMONS, "fails_at_second_signal"), "process.no-crash",
                 "a second SIGTERM");
}

TEST(a_handler_must_stay_out_of_what_it_interrupted) {
    enter_new_folder();
    check_flawed(STOPPED("--", DAEMONS, "handler_allocates"), "process.valid-sync",
                 "interrupted the allocator");
    check_flawed(STOPPED("--", DAEMONS, "handler_locks"), "process.valid-sync",
                 "interrupted its holder");
}

TEST(the_user_chooses_the_signal) {
    enter_new_folder();
    check_sound(SWEEP("--stop-signal", "hup", "--check-always", "test $LASTCALL_STATUS = 129", "--",
                      DAEMONS, "ignores"));
    check_told(SWEEP("--stop-signal", "STOP", "--", DAEMONS, "awaits"), 2, "such as TERM");
    check_told(STOPPED("--lane", "native", "--", DAEMONS, "awaits"), 2, "--lane sim");
}

TEST(what_a_stopped_program_leaves_is_checked) {
    put_file(enter_new_folder(), "out", "one\ntwo\nthree\n");
    check_sound(
        SWEEP("--stop-signal", "KILL", "--check-always", IS_WHOLE, "--", TOOLS, "saves_by_rename"));
    check_flawed(
        SWEEP("--stop-signal", "KILL", "--check-always", IS_WHOLE, "--", TOOLS, "saves_in_place"),
        "process.passes-check", "died of SIGKILL");
    enter_new_folder();
    check_sound(STOPPED("--check", IS_WHOLE, "--", TOOLS, "writes"));
    check_flawed(STOPPED("--check", IS_WHOLE, "--", TOOLS, "hides_its_stop"),
                 "process.passes-check", "SIGTERM came");
    check_told(STOPPED("--check", "true", "--", DAEMONS, "has_no_handler"), 3, "--check-always");
}

TEST(the_signal_hides_no_defect_of_a_program_that_should_end_by_itself) {
    enter_new_folder();
    check_flawed(STOPPED("--", TOOLS, "waits_for_nobody"), "process.no-hang", "blocked");
    check_flawed(STOPPED("--fault", "disk-full", "--check", IS_WHOLE, "--", TOOLS,
                         "naps_then_writes_blindly"),
                 "process.passes-check", "ENOSPC");
}

TEST(a_client_gives_a_daemon_work_and_replays) {
    enter_new_folder();
    check_sound(SWEEP("--client", DAEMONS " asks > answered", "--check", KEEPS_ANSWERED, "--",
                      DAEMONS, "serves"));
    check_flawed(SWEEP("--client", DAEMONS " asks port > answered", "--check", KEEPS_ANSWERED, "--",
                       DAEMONS, "serves_forgetfully", "port"),
                 "process.passes-check", "at step");
}

TEST(a_client_that_sleeps_and_has_timeouts_gets_its_work_done) {
    enter_new_folder();
    const outcome run = SWEEP("--client", DAEMONS " asks_slowly", "--check", "! grep abc saved",
                              "--", DAEMONS, "serves");
    check_told(run, 1, "once the program was idle");
}

TEST(a_client_that_does_no_work_is_no_pass) {
    enter_new_folder();
    check_told(SWEEP("--client", "echo refused; false", "--", DAEMONS, "serves"), 3, "refused");
    check_told(SWEEP("--client", "no-such-command", "--", DAEMONS, "serves"), 2, "not found");
    check_told(SWEEP("--client", "true", "--", TOOLS, "writes"), 3, "ended before");
}

TEST(the_signal_finds_a_daemon_behind_a_script_or_in_the_background) {
    enter_new_folder();
    check_sound(STOPPED("--", "sh", "-c", DAEMONS " awaits; " DAEMONS " ignores"));
    check_flawed(STOPPED("--", "sh", "-c", DAEMONS " lingers; true"), "process.no-hang", "30 s");
    check_flawed(STOPPED("--", DAEMONS, "ignores_from_background"), "process.no-hang", "SIGTERM");
    check_told(STOPPED("--", "sh", "-c", TOOLS " waits_for_nobody; true"), 1, "never ends");
}

TEST(a_client_reaches_any_process) {
    static const char *const daemons[] = {"serves_from_background", "serves_from_child"};
    enter_new_folder();
    for (size_t i = 0; i < COUNT_OF(daemons); i++) {
        check_told(SWEEP("--client", DAEMONS " asks port", "--check", "! grep abc saved", "--",
                         DAEMONS, daemons[i], "port"),
                   1, "once the program was idle");
    }
}
