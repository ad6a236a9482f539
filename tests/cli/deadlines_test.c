/* When lastcall gives up on a process. Each test waits for the deadline that it sets. */
#include "harness/runner/common/clock.h"
#include "harness/runner/common/process.h"
#include "tests/cli/rig.h"

#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

/* In a child, since running a process changes signal masks and starts the janitor. */
static cut_cause cut_of(const char *script, uint64_t silence_ms, uint64_t lifetime_ms) {
    fflush(NULL);
    const pid_t runner = fork();
    if (runner == 0) {
        process child = {.limits = {.silence_ms = silence_ms,
                                    .until_ms = lifetime_ms > 0 ? awake_ms() + lifetime_ms : 0}};
        words_split(&child.arguments, "sh -c");
        words_add(&child.arguments, script);
        process_run(&child);
        _exit((int)child.cut);
    }
    int status = 0;
    CHECK(waitpid(runner, &status, 0) == runner && WIFEXITED(status));
    return (cut_cause)WEXITSTATUS(status);
}

TEST(a_silent_process_is_ended_even_if_it_ignores_sigterm) {
    CHECK_EQUAL(cut_of("exec sleep 600", 1, 0), CUT_SILENT);
    CHECK_EQUAL(cut_of("trap '' TERM; exec sleep 600", 500, 0), CUT_SILENT);
}

TEST(a_process_with_a_pulse_lives_until_its_time_is_up) {
    CHECK_EQUAL(cut_of("while echo >&2; do sleep 0.05; done", 3000, 4000), CUT_LATE);
}

TEST(a_suspension_brings_no_deadline_nearer) {
    const uint64_t before = awake_ms();
    sleep(2);
    CHECK(awake_ms() - before <= 1000);
}

TEST(checks_that_time_does_not_reach_have_no_verdict) {
    const rig toy = rig_open("'toy.first': 'hang'");
    const outcome run = RIG_AUDIT(toy, "run", "toy.so", "-j1", "--time", "1s");
    CHECK_STATUS(run, 3);
    CHECK_CONTAINS(text_at(result_of(run, "toy", "toy.first"), "message"),
                   "--time ran out before this check ended");
    CHECK_CONTAINS(text_at(result_of(run, "toy", "toy.third"), "message"),
                   "--time ran out before this check began");
    CHECK_EQUAL(count_results(run, "toy", "*", "pass"), 0);
}
