#include "harness/rules/sync/fixture/fixture.h"

enum { MOST_SETTERS = 3, MOST_WAITERS = 2 };

/* A setter's value is its own address. */
typedef struct party {
    void *latch;
    bool sets;
    void *seen;
} party;

static lc_call_result take_part(void *argument) {
    party *const self = argument;
    if (self->sets) {
        sync_adapter()->set_value(self->latch, self);
    }
    return sync_adapter()->get_value(self->latch, &self->seen);
}

/* Numbers the setters from 1; 0 is a value that nobody set. */
static unsigned setter_of(const party *parties, unsigned setters, const void *value) {
    for (unsigned i = 0; i < setters; i++) {
        if (value == &parties[i]) {
            return i + 1;
        }
    }
    return 0;
}

static void several_setters(void) {
    const char *const expected = "every waiter gets the value once the latch is set";
    const unsigned setters = lc_shape("setters", 2, MOST_SETTERS);
    const unsigned count = setters + lc_shape("waiters", 0, MOST_WAITERS);
    const bool in_turn = lc_variant("order", "in-turn|together") == 0;
    void *const latch = caller_made(sync_adapter()->create_latch(), "create_latch");
    party *const parties = lc_new((count + 1) * sizeof *parties);
    caller *callers[MOST_SETTERS + MOST_WAITERS + 1] = {NULL};
    for (unsigned i = 0; i <= count; i++) {
        parties[i] = (party){.latch = latch, .sets = i < setters};
        callers[i] = sync_hold(take_part, &parties[i]);
    }
    for (unsigned i = setters; i < count; i++) {
        caller_reach(callers[i], in_turn ? CALLER_BLOCKED : CALLER_RACING);
    }
    for (unsigned i = 0; i < setters && !in_turn; i++) {
        caller_allow(callers[i]);
    }

    /* Awaiting a caller lets it begin, so the last one reads after all the others have. */
    for (unsigned i = 0; i <= count; i++) {
        caller_check(expected, "get_value", caller_await(callers[i], expected), LC_CALL_DONE);
        const unsigned setter = setter_of(parties, setters, parties[i].seen);
        LC_CHECK(setter != 0, expected, "one got a value that nobody had set");
        LC_CHECK(parties[i].seen == parties[0].seen, "everyone sees the value that was set first",
                 "one thread saw the value of setter %u and another that of setter %u",
                 setter_of(parties, setters, parties[0].seen), setter);
    }
    lc_exercised();
    for (unsigned i = 0; i <= count; i++) {
        caller_finish(callers[i]);
    }
    sync_adapter()->destroy_latch(latch);
}

LC_RULE(.id = "sync.first-value-wins", .level = LC_PROMISED,
        .statement = "A value latch is set once, and every waiter sees that value.",
        .source = "JCiP 8.5.1",
        .reason = "Threads that race to a result would otherwise act on different answers.",
        .mend = "Test and set under one lock, store the value before opening the latch, and wake "
                "all waiters.",
        .needs = {.operations = "set_value"},
        .scenarios = {{"several-setters", several_setters, .effort = 200},
                      LC_GENERATED(sync_check_latch_history,
                                   .needs = {.no_limits = LC_OWNER_THREAD_ONLY}, .effort = 40)});
