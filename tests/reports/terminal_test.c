#include "reports/terminal/terminal.h"
#include "reports/text/text.h"
#include "tests/reports/samples.h"

#include <string.h>

typedef void terminal_writer(FILE *out, const report *run, terminal_style style);

static const char *shown(terminal_writer *write, report run, bool colour) {
    text_buffer text;
    write(text_open(&text), &run, (terminal_style){.colour = colour});
    return text_close(&text);
}

TEST(each_result_has_a_line_and_what_gates_is_repeated_last) {
    const char *text = shown(terminal_write_report, full_sample(), false);
    CHECK_CONTAINS(
        text, "        PASS [   0.25s] my-pool pool.order (1,200 runs, 900 distinct, 3 faults)\n");
    CHECK_CONTAINS(text, "        SKIP [        ] other pool.order: needs the promise LC_FIFO\n");
    CHECK_CONTAINS(text, "other process.no-race [tsan] (known): 2 races\n");
    CHECK_CONTAINS(text, "my-pool declares LC_ONE_PER_PROCESS");
    CHECK_CONTAINS(text, "FAIL [   0.25s] my-pool pool.stops: destroy never returns\n");
    CHECK_CONTAINS(text, "other pool.drains\n  Baseline  known.txt:3");
    const char *summary = strstr(text, "Summary");
    CHECK_CONTAINS(summary,
                   "3 passed, 3 failed (1 known), 1 deviated, 1 inconclusive, 1 skipped, 1 stale");
    CHECK_CONTAINS(summary, "FAIL [   0.25s] my-pool pool.stops\n");
    CHECK_CONTAINS(summary, "STALE [   0.25s] other pool.drains\n");
    CHECK_LACKS(summary, "process.no-race");
    CHECK_LACKS(summary, "DEVIATES");
}

TEST(a_failure_says_what_where_and_how_to_replay) {
    static const char *const parts[] = {
        "Expected  destroy returns\n",
        "Happened  all threads wait for ever\n",
        "Fault     no-memory: malloc failed at call 2\n",
        "thread 1 (worker) is preempted after reading the stop flag  [work at my pool.c:32]\n",
        "then thread 0 (scenario) broadcasts condition 1",
        "thread 1 (worker) waits on condition 1\n                in work at src/my pool.c:33\n",
        "from libpool.so.1+0x1234\n",
        "Story     calls destroy\n",
        "Output    | pool: stopping\n",
        "Replay    lastcall replay 'src/my pool.c' --token t1\n",
    };
    const char *text = shown(terminal_write_failures, full_sample(), false);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        CHECK_CONTAINS(text, parts[i]);
    }
}

TEST(long_prose_is_wrapped_but_a_replay_command_never) {
    const report sample = full_sample();
    const char *words = text_of("%080d second line", 1);
    text_replace(&sample.rules[0].mend, xstrdup(words));
    text_replace(&sample.results[0].witnesses[0].replay, xstrdup(words));
    const char *text = shown(terminal_write_failures, sample, false);
    CHECK_CONTAINS(text,
                   text_of("Usual fix %080d second\n            line\n  Replay    %s\n", 1, words));
}

TEST(a_shared_witness_is_told_once_unless_its_rule_is_known) {
    const report sample = full_sample();
    const char *text = shown(terminal_write_failures, sample, false);
    CHECK_CONTAINS(text, "--- FAIL my-pool process.no-hang, in the same run\n");
    CHECK_EQUAL(occurrences(text, "all threads wait for ever"), 1);
    sample.results[0].known = xstrdup("");
    CHECK_CONTAINS(shown(terminal_write_failures, sample, false),
                   "process.no-hang\n  Rule      no deadlock");
}

TEST(a_replay_has_a_column_per_thread_and_no_wall_time) {
    report sample = full_sample();
    const char *text = shown(terminal_write_replay, sample, false);
    CHECK_CONTAINS(text, "   step  | 0 scenario                    | 1 worker\n");
    CHECK_CONTAINS(text, "!     2  | malloc fails  [pool_add at my pool.c:62]\n");
    CHECK_CONTAINS(text, "      3  |                               | locks mutex 1");
    CHECK_CONTAINS(text, "Race      2 of 2\n");
    sample.run.seconds = sample.results[0].seconds = 99;
    sample.results[0].witnesses[0].timeline[7].time_ns = 1;
    CHECK_TEXT(shown(terminal_write_replay, sample, false), text);
}

TEST(an_incomplete_run_says_so) {
    report run = report_of("a p.x sim pass");
    CHECK_LACKS(shown(terminal_write_summary, run, false), "INCOMPLETE");
    run.run.complete = false;
    CHECK_CONTAINS(shown(terminal_write_summary, run, false), "INCOMPLETE");
}

TEST(only_our_own_colours_reach_the_terminal) {
    check_printable(shown(terminal_write_report, hostile_sample(), false));
    check_printable(shown(terminal_write_replay, hostile_sample(), false));
    const char *text = shown(terminal_write_report, hostile_sample(), true);
    CHECK_CONTAINS(text, "\x1b[1;31m        FAIL\x1b[0m");
    CHECK_CONTAINS(text, "\\x1b[2J");
    CHECK_LACKS(text, "\x1b[2J");
    CHECK_LACKS(text, "\n::error");
}
