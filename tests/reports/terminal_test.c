#include "reports/terminal/terminal.h"
#include "reports/text/text.h"
#include "tests/reports/samples.h"

#include <string.h>

typedef void terminal_writer(FILE *out, const report *run, terminal_style style);

static const terminal_style plain = {0};
static const terminal_style verbose = {.verbose = true};

static const char *shown(terminal_writer *write, report run, terminal_style style) {
    text_buffer text;
    write(text_open(&text), &run, style);
    return text_close(&text);
}

static const char *outcome_of(report run) { return shown(terminal_write_outcome, run, plain); }

TEST(progress_has_a_line_for_each_target_and_lane_or_if_verbose_for_each_result) {
    CHECK_TEXT(shown(terminal_write_progress,
                     report_of("a p.x sim pass  a p.y sim fail  a p.x tsan pass  b p.x sim skip"),
                     plain),
               "        FAIL [   0.00s] a: 1 passed, 1 failed\n"
               "        PASS [   0.00s] a [tsan]: 1 passed\n"
               "        SKIP [   0.00s] b: 0 passed, 1 skipped\n");
    const char *text = shown(terminal_write_progress, full_sample(), verbose);
    CHECK_CONTAINS(
        text, "        PASS [   0.25s] my-pool pool.order (1,200 runs, 900 distinct, 3 faults)\n");
    CHECK_CONTAINS(text, "        SKIP [        ] other pool.order: needs the promise LC_FIFO\n");
    CHECK_CONTAINS(text, "KNOWN [   0.25s] other process.no-race [tsan]: 2 races\n");
}

TEST(a_result_of_the_first_release_says_what_where_and_how_to_replay) {
    static const char *const parts[] = {
        "--- FAIL my-pool: destroy never returns\n  Where     pool_stop at src/my pool.c:71\n",
        "Breaks    pool.stops, process.no-hang\n",
        "Expected  destroy returns\n",
        "Fault     no-memory: malloc failed at call 2\n",
        "thread 1 (worker) is preempted after reading the stop flag  [work at my pool.c:32]\n",
        "then thread 0 (scenario) broadcasts condition 1",
        "thread 1 (worker) waits on condition 1\n                in work at src/my pool.c:33\n",
        "from libpool.so.1+0x1234\n",
        "Story     calls destroy\n",
        "Output    | pool: stopping\n",
        "Replay    lastcall replay 'src/my pool.c' --token t1\n",
        "--- STALE other pool.drains\n  Baseline  known.txt:3",
        "--- INCONCLUSIVE other pool.stops\n  Happened  a thread blocked in msgrcv",
        "[my pool.c:41]  # reported upstream\n",
        "3 defects (2 known), 1 deviation in at least 1,611 runs",
        "3 passed, 3 failed (1 known), 1 deviated, 1 inconclusive, 1 skipped, 1 stale",
    };
    const char *text = outcome_of(full_sample());
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        CHECK_CONTAINS(text, parts[i]);
    }
    CHECK_EQUAL(occurrences(text, "all threads wait for ever"), 1);
}

TEST(each_defect_is_told_once_with_its_lines_and_rules_and_those_without_a_fault_first) {
    const char *text = outcome_of(defects_sample());
    CHECK(starts_with(text, "\n--- FAIL my-pool: destroy frees the lock that work still uses\n"
                            "  Where     work at /src/pool.c:40\n"
                            "               40 | pthread_mutex_unlock(&p->lock);\n"
                            "  Also      pool_free at pool.c:80 (freed here)\n"
                            "               80 | free(p);\n"
                            "  Breaks    pool.stops, process.no-use-after-free [sim, native]\n"
                            "  Defect    " ID_B ", which needs no fault\n"));
    CHECK_CONTAINS(text, "Usual fix Join the workers before the free.\n");
    CHECK_CONTAINS(text, "malloc failed at call 1\n               62 | t = malloc(sizeof *t);\n");
    CHECK_CONTAINS(text, "Usual fix Check each allocation.\n");
    CHECK_EQUAL(occurrences(text, "--- FAIL"), 3);
    check_order(text, "--- FAIL stuck", "--- FAIL my-pool: add keeps");
    CHECK_CONTAINS(strstr(text, "Summary"), "FAIL my-pool " ID_A ": add keeps the lock");
}

TEST(what_is_known_or_skipped_or_only_a_remark_folds_unless_verbose) {
    const char *text = outcome_of(defects_sample());
    CHECK_EQUAL(occurrences(text, "resume is lost"), 1);
    CHECK_CONTAINS(text, "KNOWN my-pool dddddddddddd: resume is lost  # bug 12\n");
    CHECK_CONTAINS(text, "SKIP 3 rules; --verbose");
    CHECK_CONTAINS(text, "Advice my-pool pool.has-lifecycle: it has no timed wait\n");
    CHECK_LACKS(text, "--- DEVIATES");
    CHECK_CONTAINS(text, "Hint Adding the operation shutdown to the adapter of my-pool would "
                         "switch on pool.graceful,\n             pool.order.\n");
    text = shown(terminal_write_outcome, defects_sample(), verbose);
    CHECK_CONTAINS(text, "--- KNOWN my-pool: resume is lost\n");
    CHECK_CONTAINS(text, "--- DEVIATES my-pool");
    CHECK_CONTAINS(text, "Cause     use after free in work\n");
    CHECK_CONTAINS(text, "my-pool declares LC_ONE_PER_PROCESS");
    text = shown(terminal_write_outcome, defects_sample(), (terminal_style){.quiet = true});
    CHECK_LACKS(text, "resume is lost");
    CHECK_EQUAL(occurrences(text, "--- FAIL"), 3);
}

TEST(a_long_list_of_known_defects_gives_a_reason_only_where_it_is_the_defects_own) {
    const report run = report_of("t p.x sim fail:a  t p.y sim fail:bcdefghijk");
    status_with(run, "t p.x fail " ID_A " # its own\nt p.y fail # shared");
    const char *text = outcome_of(run);
    CHECK_CONTAINS(text, "KNOWN t " ID_A ": its own\n");
    CHECK_CONTAINS(text, "KNOWN t " ID_B ": mistake b\n");
    CHECK_EQUAL(occurrences(text, "KNOWN"), 11);
}

TEST(a_remark_that_gates_is_told_in_full) {
    report run = report_of("a pool.has-lifecycle sim deviates:a");
    run.run.strict = true;
    CHECK_CONTAINS(outcome_of(run), "--- DEVIATES a: mistake a");
}

TEST(a_defect_that_blocks_says_so_once_even_if_it_is_known) {
    const report run = report_of("a p.a sim fail:a  a p.b sim inconclusive:a  a p.c sim "
                                 "inconclusive:a  a p.d sim skip:a  a p.e sim inconclusive:b");
    const char *text = outcome_of(run);
    CHECK_CONTAINS(text, "Blocks    p.b, p.c, p.d cannot be checked until this is mended\n");
    CHECK_EQUAL(occurrences(text, "p.c"), 1);
    CHECK_CONTAINS(text, "--- INCONCLUSIVE a p.e\n");
    run.results[0].known = xstrdup("");
    run.results[0].witnesses[0].known = xstrdup("");
    text = outcome_of(run);
    CHECK_CONTAINS(text, "INCONCLUSIVE a " ID_A ": p.b, p.c, p.d cannot be checked");
    CHECK_EQUAL(occurrences(text, "p.c"), 1);
}

TEST(results_without_a_verdict_for_one_cause_are_told_together) {
    const report run =
        report_of("a p.a sim inconclusive  a p.b sim inconclusive  a p.c sim inconclusive");
    for (size_t i = 0; i < run.results_count; i++) {
        run.results[i].message = xstrdup(i < 2 ? "it calls msgrcv" : "it calls semop");
    }
    const char *text = outcome_of(run);
    CHECK_CONTAINS(text, "--- INCONCLUSIVE a p.a, p.b\n  Happened  it calls msgrcv\n");
    CHECK_CONTAINS(text, "--- INCONCLUSIVE a p.c\n  Happened  it calls semop\n");
}

TEST(long_prose_is_wrapped_but_a_replay_command_never) {
    const report sample = full_sample();
    const char *words = text_of("%080d second line", 1);
    text_replace(&sample.rules[0].mend, xstrdup(words));
    text_replace(&sample.results[0].witnesses[0].replay, xstrdup(words));
    CHECK_CONTAINS(outcome_of(sample),
                   text_of("Usual fix %080d second\n            line\n  Replay    %s\n", 1, words));
}

TEST(a_known_rule_does_not_hide_a_new_one_that_shares_its_run) {
    const report sample = full_sample();
    sample.results[0].known = xstrdup("");
    CHECK_CONTAINS(outcome_of(sample), "Breaks    pool.stops (known), process.no-hang\n");
}

TEST(a_replay_has_a_column_per_thread_and_no_wall_time) {
    report sample = full_sample();
    const char *text = shown(terminal_write_replay, sample, plain);
    CHECK_CONTAINS(text, "   step  | 0 scenario                    | 1 worker\n");
    CHECK_CONTAINS(text, "!     2  | malloc fails  [pool_add at my pool.c:62]\n");
    CHECK_CONTAINS(text, "      3  |                               | locks mutex 1");
    CHECK_CONTAINS(text, "lastcall replay other --token r2\n");
    sample.run.seconds = sample.results[0].seconds = 99;
    sample.results[0].witnesses[0].timeline[7].time_ns = 1;
    CHECK_TEXT(shown(terminal_write_replay, sample, plain), text);
}

TEST(only_a_run_that_checked_all_it_could_claims_to_have_found_no_defects) {
    CHECK_CONTAINS(outcome_of(report_of("a p.x sim pass  a p.y sim skip")), "no defects found");
    CHECK_CONTAINS(outcome_of(report_of("a p.x sim pass  a p.y sim inconclusive")), "] no verdict");
    CHECK_CONTAINS(outcome_of(report_of("a p.x sim skip")), "] no verdict");
}

TEST(an_incomplete_run_and_a_weakened_pass_say_so) {
    report run = report_of("a p.x sim pass");
    CHECK_LACKS(outcome_of(run), "INCOMPLETE");
    run.run.complete = false;
    run.results[0].note = xstrdup("only 3 runs");
    const char *text = shown(terminal_write_outcome, run, (terminal_style){.quiet = true});
    CHECK_CONTAINS(text, "INCOMPLETE");
    CHECK_CONTAINS(text, "Note a p.x: only 3 runs\n");
}

TEST(only_our_own_colours_reach_the_terminal_and_no_command_reaches_a_log) {
    terminal_writer *const writers[] = {terminal_write_progress, terminal_write_outcome,
                                        terminal_write_replay};
    const report samples[] = {hostile_sample(), made_hostile(defects_sample())};
    for (size_t i = 0; i < COUNT_OF(writers) * 4; i++) {
        const char *text = shown(writers[i / 4], samples[i % 2], i % 4 < 2 ? plain : verbose);
        check_printable(text);
        check_no_ci_command(text);
    }
    const char *text = shown(terminal_write_outcome, samples[0], (terminal_style){.colour = true});
    CHECK_CONTAINS(text, "\x1b[1;31m        FAIL\x1b[0m");
    CHECK_CONTAINS(text, "\\x1b[2J");
    CHECK_LACKS(text, "\x1b[2J");
}

TEST(wrapping_makes_no_command) {
    const report sample = full_sample();
    text_replace(&sample.rules[0].mend, xasprintf("%085d ::error::wrapped", 1));
    const char *text = outcome_of(sample);
    CHECK_CONTAINS(text, "\n            \\x3a:error::wrapped\n");
}
