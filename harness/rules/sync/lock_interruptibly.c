#include "harness/rules/sync/fixture/fixture.h"

typedef struct guarded {
    void *lock;
    lc_counter holders;
} guarded;

static lc_call_result enter(guarded *room) {
    const lc_call_result result = sync_adapter()->lock(room->lock);
    LC_CHECK(result != LC_CALL_DONE || lc_add(&room->holders, 1) == 1,
             "one thread at a time holds the lock", "lock succeeded while another thread held it");
    return result;
}

static void leave(guarded *room) {
    lc_add(&room->holders, -1);
    sync_adapter()->unlock(room->lock);
}

static lc_call_result visit(void *room) {
    const lc_call_result result = enter(room);
    if (result == LC_CALL_DONE) {
        lc_step();
        leave(room);
    }
    return result;
}

static guarded *held_lock(void) {
    guarded *const room = lc_new(sizeof *room);
    room->lock = caller_made(sync_adapter()->create_lock(), "create_lock");
    caller_check("a free lock can be taken", "lock", enter(room), LC_CALL_DONE);
    return room;
}

/* The interrupted thread is still alive here, and has unlocked only if it was told it may. */
static void finish(guarded *room, caller *interrupted, caller *next) {
    const char *const expected = "an interrupted waiter leaves the lock to the next one";
    caller_check(expected, "lock", caller_await(next, expected), LC_CALL_DONE);
    lc_exercised();
    caller_finish(interrupted);
    caller_finish(next);
    sync_adapter()->destroy_lock(room->lock);
}

static void while_held(void) {
    const char *const expected = "a thread waiting for a held lock answers an interrupt";
    guarded *const room = held_lock();
    caller *const interrupted = sync_hold(visit, room);
    caller *const next = sync_hold(visit, room);
    caller_allow(next);
    caller_interrupt(interrupted, caller_any_moment());
    caller_check(expected, "lock", caller_await(interrupted, expected), LC_CALL_INTERRUPTED);
    lc_settle();
    leave(room);
    finish(room, interrupted, next);
}

static void as_it_is_released(void) {
    guarded *const room = held_lock();
    const bool unlock_first = lc_variant("first", "unlock|interrupt") == 0;
    caller *const interrupted = sync_hold(visit, room);
    caller *const next = sync_hold(visit, room);
    caller_reach(interrupted, CALLER_BLOCKED);
    caller_reach(next, CALLER_BLOCKED);
    if (unlock_first) {
        leave(room);
    }
    caller_interrupt(interrupted, CALLER_RACING);
    if (!unlock_first) {
        leave(room);
    }
    caller_await(interrupted, "a waiter gets the lock or answers its interrupt");
    finish(room, interrupted, next);
}

LC_RULE(.id = "sync.lock-interruptibly", .level = LC_PROMISED,
        .statement = "A thread waiting for a lock can be interrupted, and then does not hold it.",
        .source = "JCiP 7.1.6",
        .reason = "Otherwise a task that waits behind a stuck holder can never be cancelled.",
        .mend = "Keep the owner in a field, and wait for it to clear on an interruptible "
                "condition. pthread_mutex_lock answers nothing.",
        .needs = {.operations = "lock interrupt"},
        .scenarios = {{"while-held", while_held}, {"as-it-is-released", as_it_is_released}});
