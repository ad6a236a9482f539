#include "harness/rules/io/fixture/caller.h"

static void cancel_a_call(bool peer_answers) {
    static const char *const expected[] = {[IO_READ] = "cancel ends a blocked read",
                                           [IO_WRITE] = "cancel ends a blocked write",
                                           [IO_ACCEPT] = "cancel ends a blocked accept",
                                           [IO_CONNECT] = "cancel ends a blocked connect"};
    line *wire = line_open();
    if (wire == NULL) {
        return;
    }
    if (peer_answers) {
        line_answer(wire);
    }
    io_caller *user = io_caller_start(wire, "caller");
    if (io_caller_cancel(user)) {
        lc_exercised();
    } else {
        lc_not_applicable("the calls never blocked");
    }
    io_caller_finish(user, expected[wire->call]);
    line_destroy(wire);
}

static void silent_peer(void) { cancel_a_call(false); }
static void peer_falls_silent(void) { cancel_a_call(true); }

LC_RULE(.id = "io.cancel-unblocks", .level = LC_PROMISED,
        .statement = "Cancel ends a blocked read, write, accept or connect.",
        .source = "JCiP 7.1.6",
        .reason = "A thread that waits for a silent peer never looks at its interrupt status, and "
                  "on Linux closing the descriptor does not wake it either.",
        .mend = "Make the descriptor non-blocking and wait in poll, beside an eventfd that cancel "
                "writes to. For a connected or listening socket, shutdown also works.",
        .needs = {.operations = "cancel"},
        .scenarios = {{.name = "silent-peer", .run = silent_peer, .faults = "no-descriptor"},
                      {.name = "peer-falls-silent",
                       .run = peer_falls_silent,
                       .faults = "stuck-io io-error",
                       .needs_fault = true},
                      {.name = "no-memory",
                       .run = silent_peer,
                       .needs = {.promises = LC_REPORTS_SHORTAGE},
                       .faults = "no-memory",
                       .effort = 10}});
