#include "harness/rules/common/caller.h"

caller_moment caller_any_moment(void) {
    return (caller_moment)lc_variant("moment", "blocked|racing|before-the-call");
}

static int make_call(void *argument) {
    caller *const self = argument;
    lc_add(&self->started, 1);
    lc_await(&self->allowed, 1, NULL);
    lc_acquire(&self->allowed);
    const int64_t began = lc_now();
    self->result = self->call(self->argument);
    self->took_ns = lc_now() - began;
    lc_release(&self->returned);
    lc_add(&self->returned, 1);
    lc_await(&self->dismissed, 1, NULL);
    return 0;
}

static void make_call_as_actor(void *argument) { make_call(argument); }

caller *caller_hold(caller_threads threads, caller_call call, void *argument) {
    caller *const self = lc_new(sizeof *self);
    self->threads = threads;
    self->call = call;
    self->argument = argument;
    if (threads.start != NULL) {
        self->thread = caller_made(threads.start(make_call, self), "start_thread");
    } else {
        self->actor = lc_spawn("caller", make_call_as_actor, self);
    }
    lc_await(&self->started, 1, "a started thread runs its body");
    return self;
}

void caller_allow(caller *self) {
    if (lc_count(&self->allowed) == 0) {
        lc_release(&self->allowed);
        lc_add(&self->allowed, 1);
    }
}

void caller_reach(caller *self, caller_moment moment) {
    if (moment != CALLER_NOT_YET_IN) {
        caller_allow(self);
    }
    if (moment == CALLER_BLOCKED) {
        lc_settle();
    }
}

void caller_interrupt(caller *self, caller_moment moment) {
    caller_reach(self, moment);
    lc_expect("interrupt returns");
    self->threads.interrupt(self->thread);
    lc_expect(NULL);
    caller_allow(self);
}

bool caller_returned(const caller *self) { return lc_count(&self->returned) > 0; }

lc_call_result caller_await(caller *self, const char *expected) {
    caller_allow(self);
    lc_await(&self->returned, 1, expected);
    lc_acquire(&self->returned);
    return self->result;
}

void caller_finish(caller *self) {
    lc_add(&self->dismissed, 1);
    if (self->actor != NULL) {
        lc_join(self->actor);
        return;
    }
    lc_expect("finish_thread returns once the body has");
    self->threads.finish(self->thread);
    lc_expect(NULL);
}

bool caller_outslept(const caller *self) {
    return !lc_time_is_exact() && (self->took_ns >= lc_long_time() / 2 || lc_clock_jumped());
}

const char *caller_result_name(lc_call_result result) {
    static const char *const names[] = {"LC_CALL_DONE",        "LC_CALL_TIMED_OUT",
                                        "LC_CALL_INTERRUPTED", "LC_CALL_CANCELLED",
                                        "LC_CALL_CLOSED",      "LC_CALL_FAILED"};
    return (size_t)result < COUNT_OF(names) ? names[result] : "a value that is no lc_call_result";
}

void caller_check(const char *expected, const char *call, lc_call_result result,
                  lc_call_result wanted) {
    LC_CHECK(result == wanted, expected, "%s returned %s, not %s", call, caller_result_name(result),
             caller_result_name(wanted));
}

void *caller_made(void *made, const char *operation) {
    LC_CHECK(made != NULL, "set-up succeeds when no fault is injected", "%s returned NULL",
             operation);
    return made;
}

const char *caller_threads_problem(caller_threads threads) {
    const int given =
        (threads.start != NULL) + (threads.interrupt != NULL) + (threads.finish != NULL);
    return given == 0 || given == 3
               ? NULL
               : "start_thread, interrupt and finish_thread come together: give all three or none";
}
