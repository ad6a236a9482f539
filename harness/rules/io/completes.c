#include "harness/rules/io/fixture/caller.h"

#include <sys/stat.h>

#define WORK_IS_DONE "a call that succeeds has done its work"

/* Returns whether more came than was there before. */
static bool take_the_write(line *wire, io_caller *user) {
    size_t received = 0;
    int64_t pause = LC_MS;
    while (!lc_await_for(&user->returned, 1, pause) && pause < lc_long_time()) {
        const size_t more = line_drain(wire);
        received += more;
        pause = more > 0 ? LC_MS : 4 * pause;
    }
    lc_sleep(lc_short_time()); /* a thread of the target may still be sending */
    return received + line_drain(wire) > wire->filling;
}

static bool is_same_file(int descriptor, const struct stat *before) {
    struct stat now;
    return fstat(descriptor, &now) == 0 && now.st_ino == before->st_ino &&
           now.st_dev == before->st_dev;
}

static void destroy_and_check(line *wire) {
    struct stat before;
    const bool was_open = fstat(wire->descriptor, &before) == 0;
    line_destroy(wire);
    lc_aside(false);
    if (was_open && is_same_file(wire->descriptor, &before)) {
        lc_sleep(20 * lc_short_time());
        LC_CHECK(!is_same_file(wire->descriptor, &before) || !lc_time_is_exact(),
                 "destroy closes the descriptor", "it was still open two seconds later");
    }
}

static void peer_answers(void) {
    line *wire = line_open();
    if (wire == NULL) {
        return;
    }
    io_caller *user = io_caller_start(wire, "caller");
    if (lc_variant("answer", "once it blocks|at any time") == 0) {
        lc_settle();
    }
    line_answer(wire);
    const bool has_sent = wire->call == IO_WRITE && take_the_write(wire, user);
    /* A call may wait for a whole message of its protocol, or refuse what the peer sent. */
    const bool has_returned = lc_await_for(&user->returned, 1, 20 * lc_short_time());
    if (!has_returned) {
        line_hang_up(wire);
    }
    const lc_io_result result = io_caller_finish(user, "the call ends once the peer has gone");
    lc_not_applicable("no call succeeded with what the peer sent");
    if (has_returned && result == LC_IO_DONE && lc_time_is_exact()) {
        LC_CHECK(has_sent || user->has_result, WORK_IS_DONE, "%s had not", line_call_name(wire));
        lc_exercised();
    }
    destroy_and_check(wire);
}

static void connect_in_progress(void) {
    line *wire = line_open_tcp();
    if (wire == NULL) {
        return;
    }
    io_caller *user = io_caller_start(wire, "caller");
    if (io_caller_cancel(user)) {
        lc_exercised();
    }
    lc_stated_by("io.cancel-unblocks");
    const lc_io_result result = io_caller_finish(user, "cancel ends a blocked connect");
    lc_stated_by("");
    LC_CHECK(result != LC_IO_DONE || user->has_result, WORK_IS_DONE, "connect had not");
    line_destroy(wire);
}

LC_RULE(.id = "io.completes", .level = LC_SAFETY,
        .statement = "A blocked call that succeeds has done its work, and destroy closes the "
                     "descriptor.",
        .source = "JCiP 7.1.6",
        .reason = "A call that is made cancellable waits in one place and works in another. If it "
                  "takes the end of the wait for success, its caller reads what never came.",
        .mend = "Try the call again after each wait, until it succeeds or fails.",
        .needs = {.operations = "open", .control = true},
        .scenarios = {{.name = "peer-answers", .run = peer_answers, .effort = 25},
                      {.name = "tcp",
                       .run = connect_in_progress,
                       .needs = {.operations = "connect cancel", .promises = LC_TAKES_TCP},
                       .effort = 4}});
