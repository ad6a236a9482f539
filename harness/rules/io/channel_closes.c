#include "harness/rules/io/fixture/caller.h"

enum { MOST_OTHERS = 2 };

static void check_told(const line *wire, lc_io_result result, const char *whose) {
    /* Part of a write may have gone out before the close. */
    const bool wrote_part = wire->call == IO_WRITE && result == LC_IO_DONE;
    /* An EINTR from elsewhere may be reported as an error, or be taken for a cancel. */
    LC_CHECK(result == LC_IO_CLOSED || wrote_part || lc_fault_count("eintr") > 0,
             "the channel's other users are told of the close", "%s %s returned %s", whose,
             line_call_name(wire), io_result_name(result));
}

static void cancel_one_user(void) {
    line *wire = line_open();
    if (wire == NULL) {
        return;
    }
    /* A socket connects once, so only one thread may try. */
    const unsigned count = wire->call == IO_CONNECT ? 0 : lc_shape("others", 1, MOST_OTHERS);
    io_caller *others[MOST_OTHERS] = {0};
    io_caller *first = io_caller_start(wire, "cancelled user");
    for (unsigned i = 0; i < count; i++) {
        others[i] = io_caller_start(wire, "other user");
    }
    const bool cancelled = io_caller_cancel(first);
    const lc_io_result result = io_caller_finish(first, "cancel ends the call");
    /* A call that ends by itself, such as a partial write, may outrun the cancel. */
    if (cancelled && result == LC_IO_CANCELLED) {
        for (unsigned i = 0; i < count; i++) {
            check_told(wire,
                       io_caller_finish(others[i], "cancelling one user ends the others' calls"),
                       "another thread's");
        }
        check_told(wire,
                   io_caller_finish(io_caller_start(wire, "late user"), "a later call returns"),
                   "a later");
        lc_exercised();
    } else {
        lc_not_applicable("no cancelled call returned LC_IO_CANCELLED");
        lc_aside(true);
        for (unsigned i = 0; i < count; i++) {
            io_caller_cancel(others[i]);
            io_caller_finish(others[i], "cancel ends the call");
        }
    }
    line_destroy(wire);
}

LC_RULE(.id = "io.channel-closes", .level = LC_PROMISED,
        .statement = "Cancelling one user of a channel closes it, and the others are told of the "
                     "close.",
        .source = "JCiP 7.1.6",
        .reason = "The cancelled call may leave half a message. Threads that go on using the "
                  "channel block for ever or read garbage.",
        .mend = "Mark the channel closed, and wake every user with something that stays set, such "
                "as an eventfd that nobody reads.",
        .needs = {.operations = "cancel", .promises = LC_CANCEL_CLOSES},
        .scenarios = {{.name = "shared", .run = cancel_one_user}});
