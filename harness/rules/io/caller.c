#include "harness/rules/io/caller.h"

#include <pthread.h>

static void make_call(void *argument) {
    io_caller *user = argument;
    user->result = line_call(user->wire);
}

/* Runs when the call has returned, and also when pthread_cancel has ended it. */
static void after_call(void *argument) {
    io_caller *user = argument;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
    lc_note("%s returns %s", line_call_name(user->wire), io_result_name(user->result));
    lc_add(&user->returned, 1);
    lc_await(&user->dismissed, 1, NULL);
    lc_acquire(&user->dismissed);
}

static void caller_thread(void *argument) {
    io_caller *user = argument;
    user->thread = io_adapter()->current_thread == NULL ? NULL : io_adapter()->current_thread();
    user->result = LC_IO_CANCELLED;
    pthread_cleanup_push(after_call, user);
    lc_release(&user->ready);
    lc_add(&user->ready, 1);
    lc_step();
    if (!lc_try(make_call, user)) {
        user->result = LC_IO_FAILED;
    }
    pthread_cleanup_pop(1);
}

io_caller *io_caller_start(const line *wire, const char *name) {
    io_caller *user = lc_new(sizeof *user);
    user->wire = wire;
    user->actor = lc_spawn(name, caller_thread, user);
    lc_await(&user->ready, 1, "current_thread returns");
    lc_acquire(&user->ready);
    return user;
}

static void cancel_once(const io_caller *user) {
    lc_note("the %s is cancelled", line_call_name(user->wire));
    lc_expect("cancel returns");
    io_adapter()->cancel(user->wire->channel, user->thread);
    lc_expect(NULL);
}

bool io_caller_cancel(io_caller *user) {
    const bool kept = lc_promises(LC_CANCEL_IS_KEPT);
    if (!kept || lc_variant("cancel", "once it blocks|at any time") == 0) {
        lc_await_for(&user->returned, 1, lc_short_time());
    }
    if (lc_count(&user->returned) > 0) {
        return false;
    }
    const bool must_take = kept || lc_time_is_exact();
    cancel_once(user);
    /* That one may have come before the call blocked, and then it may be lost. */
    for (int64_t pause = lc_short_time(); !must_take && pause < lc_long_time(); pause *= 4) {
        if (lc_await_for(&user->returned, 1, pause)) {
            break;
        }
        cancel_once(user);
    }
    return true;
}

lc_io_result io_caller_finish(io_caller *user, const char *expected) {
    lc_await(&user->returned, 1, expected);
    lc_release(&user->dismissed);
    lc_add(&user->dismissed, 1);
    lc_join(user->actor);
    return user->result;
}
