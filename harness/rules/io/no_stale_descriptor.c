#include "harness/rules/io/fixture/caller.h"

static void fail_on_stale_call(const char *name) {
    lc_fail("no call reaches a descriptor after its close",
            "%s was called on the closed descriptor, whose number any open may take", name);
}

static void close_channel(void *argument) {
    const io_caller *user = argument;
    io_adapter()->close(user->wire->channel);
}

static void cancel_call(void *argument) {
    const io_caller *user = argument;
    io_adapter()->cancel(user->wire->channel, user->thread);
}

/* Neither way of stopping has to end the call here, so the peer does that. */
static line *race_a_call(void (*stop)(void *)) {
    line *wire = line_open();
    if (wire == NULL) {
        return NULL;
    }
    lc_watch_descriptor(wire->descriptor, fail_on_stale_call);
    lc_aside(true);
    io_caller *user = io_caller_start(wire, "caller");
    if (lc_variant("stop", "at any time|once it blocks") == 1) {
        lc_settle();
    }
    lc_actor *stopper = lc_spawn("stopper", stop, user);
    if (lc_variant("peer leaves", "last|at any time") == 0) {
        lc_settle();
    }
    line_hang_up(wire);
    lc_join(stopper);
    io_caller_finish(user, "the call ends once the peer has gone");
    return wire;
}

static void close_races_call(void) {
    line *wire = race_a_call(close_channel);
    if (wire != NULL) {
        io_caller_finish(io_caller_start(wire, "late caller"),
                         "a call on a closed channel returns");
        line_destroy(wire);
        lc_exercised();
    }
}

static void cancel_races_call(void) {
    line *wire = race_a_call(cancel_call);
    if (wire != NULL) {
        line_destroy(wire);
        lc_exercised();
    }
}

LC_RULE(.id = "io.no-stale-descriptor", .level = LC_SAFETY,
        .statement = "No call reaches a descriptor after its close.", .source = "JCiP 7.1.6",
        .reason = "Close frees the number at once. A call that comes late reads, writes or closes "
                  "whatever another thread has opened since.",
        .mend = "Count the calls under way. Let close only wake them, and the last one to leave "
                "close the descriptor.",
        .needs = {.operations = "close|cancel"},
        .scenarios = {
            {.name = "close", .run = close_races_call, .needs = {.operations = "close"}},
            {.name = "cancel", .run = cancel_races_call, .needs = {.operations = "cancel"}}});
