/* However lastcall ends, it leaves no process and no temporary file. */
#include "tests/cli/rig.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PATIENCE_MS = 120000 };

static void await_input(int descriptor) {
    struct pollfd wanted = {.fd = descriptor, .events = POLLIN};
    CHECK_EQUAL(poll(&wanted, 1, PATIENCE_MS), 1);
}

/*
 * Signals lastcall once a child of it has written to the FIFO `hanging`. The FIFO's end shows that
 * all who held it are gone.
 */
static outcome interrupt(rig toy, const char *const *arguments, int number, bool whole_group) {
    CHECK(mkfifo("hanging", 0666) == 0);
    const int fifo = open("hanging", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    const int removals = inotify_init1(IN_CLOEXEC);
    CHECK(inotify_add_watch(removals, toy.temporary, IN_DELETE) >= 0);
    const started lastcall = start_program(arguments);
    char byte = 0;
    await_input(fifo);
    CHECK_EQUAL(read(fifo, &byte, 1), 1);
    CHECK(kill(whole_group ? -lastcall.id : lastcall.id, number) == 0);
    const outcome run = finish_program(lastcall);
    await_input(fifo);
    CHECK_EQUAL(read(fifo, &byte, 1), 0);
    await_input(removals);
    CHECK_THAT(rmdir(toy.temporary) == 0, "temporary files are left");
    close(removals);
    close(fifo);
    return run;
}

static outcome interrupt_audit(int number, bool whole_group) {
    const rig toy = rig_open("'toy.second': 'hang'");
    return interrupt(toy, ARGUMENTS(toy.lastcall, "run", "toy.so", "-j1", "--json", "out.json"),
                     number, whole_group);
}

TEST(an_interrupted_run_writes_what_it_has) {
    const int numbers[] = {SIGINT, SIGTERM};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        outcome run = interrupt_audit(numbers[i], numbers[i] == SIGINT);
        CHECK_STATUS(run, 3);
        run.report = parse_json(file_text("out.json"));
        CHECK(json_is_false(json_object_get(json_object_get(run.report, "run"), "complete")));
        CHECK_TEXT(verdict_of(run, "toy", "toy.first"), "pass");
        CHECK_EQUAL(count_results(run, "toy", "toy.second", "*"), 0);
    }
}

TEST(a_stopped_worker_is_ended_with_all_that_it_started_and_the_audit_goes_on) {
    const rig toy = rig_open("'toy.second': 'stop'");
    outcome run = interrupt(
        toy, ARGUMENTS(toy.lastcall, "run", "toy.so", "-j1", "--json", "out.json"), 0, false);
    CHECK_STATUS(run, 3);
    run.report = parse_json(file_text("out.json"));
    CHECK_CONTAINS(text_at(result_of(run, "toy", "toy.second"), "message"),
                   "was stopped by a signal");
    CHECK_CONTAINS(verdicts_in(run), "toy.second=inconclusive toy.third=pass ");
    CHECK(json_is_true(json_object_get(result_of(run, "toy", "process.no-hang"), "partial")));
}

TEST(a_kill_leaves_nothing) {
    CHECK_STATUS(interrupt_audit(SIGKILL, false), 128 + SIGKILL);
    CHECK_STATUS(interrupt_audit(SIGKILL, true), 128 + SIGKILL);
}

TEST(a_compiler_that_ignores_sigterm_is_ended_too) {
    const rig toy = rig_open("");
    const char *compiler = put_file(toy.folder, "stubborn-cc",
                                    "#!/bin/sh\ntrap '' TERM\nmktemp\nexec 3>hanging\n"
                                    "sleep 600 &\nprintf ! >&3\nwait\n");
    CHECK(chmod(compiler, 0755) == 0);
    setenv("CC", "./stubborn-cc", 1);
    put_file(toy.folder, "pool.c", "");
    CHECK_STATUS(interrupt(toy, ARGUMENTS(toy.lastcall, "run", "pool.c"), SIGKILL, true),
                 128 + SIGKILL);
}

TEST(a_plain_end_leaves_nothing) {
    const rig toy = rig_open("'toy.first': 'die'");
    put_file(toy.folder, "bad.c", "not C");
    CHECK_STATUS(RIG_RUN(toy, "run", "toy.so"), 3);
    CHECK_STATUS(RIG_RUN(toy, "run", "bad.c"), 2);
    CHECK(rmdir(toy.temporary) == 0);
    CHECK_CONTAINS(RIG_RUN(toy, "run", "toy.so").err, "Set TMPDIR");
}
