#include "harness/rules/future/fixture/fixture.h"

typedef enum invoker { TIMED_RUN, INVOKE_ALL, INVOKE_ANY } invoker;

static const char *const invoker_names[] = {"timed_run", "invoke_all", "invoke_any"};

/* One call, over `count` of the trial's tasks. */
typedef struct invocation {
    future_trial *trial;
    invoker call;
    int first, count;
    unsigned thread;
    int64_t timeout_ns;
    lc_future_value value;
} invocation;

static invocation *plan(invoker call, unsigned workers, int64_t timeout_ns) {
    invocation *const self = lc_new(sizeof *self);
    *self = (invocation){.trial = future_open(workers), .call = call, .timeout_ns = timeout_ns};
    return self;
}

static lc_future_task *add_task(invocation *self, future_habit habit) {
    self->count++;
    return future_new_task(self->trial, habit);
}

static void add_tasks(invocation *self, future_habit habit) {
    const unsigned count = self->call == TIMED_RUN ? 1 : lc_shape("tasks", 1, 3);
    for (unsigned i = 0; i < count; i++) {
        add_task(self, habit);
    }
}

static lc_call_result invoke(void *argument) {
    invocation *const self = argument;
    const lc_future_adapter *const target = future_adapter();
    future_trial *const trial = self->trial;
    const size_t count = (size_t)self->count;
    lc_future_task **const tasks = lc_new(FUTURE_MOST_TASKS * sizeof(lc_future_task *));
    for (size_t i = 0; i < count; i++) {
        tasks[i] = &trial->tasks[(size_t)self->first + i];
    }
    future_mark_caller(trial);
    self->thread = lc_thread_number();
    lc_call_result result;
    lc_note("calls %s", invoker_names[self->call]);
    lc_expect("the call returns");
    if (self->call == TIMED_RUN) {
        result = target->timed_run(trial->executor, tasks[0], self->timeout_ns, &self->value);
    } else if (self->call == INVOKE_ALL) {
        result = target->invoke_all(trial->executor, tasks, count, self->timeout_ns);
    } else {
        result = target->invoke_any(trial->executor, tasks, count, self->timeout_ns, &self->value);
    }
    lc_expect(NULL);
    lc_note("%s returns %s", invoker_names[self->call], caller_result_name(result));
    return result;
}

/* A queued leftover may start before its turn to be cancelled comes, but is then interrupted. */
static void check_leftovers_end(future_trial *trial) {
    bool firm[FUTURE_MOST_TASKS] = {false};
    for (int i = 0; i < trial->count; i++) {
        firm[i] = trial->tasks[i].habit == FUTURE_LISTENING && future_make_firm(&trial->tasks[i]);
    }
    for (int round = 0; round < trial->count; round++) {
        lc_settle();
        for (int i = 0; i < trial->count; i++) {
            lc_future_task *const task = &trial->tasks[i];
            if (firm[i] && lc_count(&task->starts) > 0) {
                future_await_interrupt(task, "a task that is no longer wanted is interrupted");
                lc_exercised();
            }
        }
    }
}

static void after_timeout(invoker call) {
    invocation *const self = plan(call, lc_shape("workers", 1, 2), lc_short_time());
    add_tasks(self, FUTURE_LISTENING);
    if (invoke(self) == LC_CALL_TIMED_OUT) {
        check_leftovers_end(self->trial);
    } else {
        lc_not_applicable("the call runs its tasks itself, and so does not time out");
    }
    future_close(self->trial);
}

static void after_interrupt(invoker call) {
    invocation *const self = plan(call, lc_shape("workers", 1, 2), lc_long_time());
    add_tasks(self, FUTURE_LISTENING);
    caller *const client = caller_hold(CALLER_THREADS(future_adapter()), invoke, self);
    caller_interrupt(client, caller_any_moment());
    const lc_call_result result = caller_await(client, "an interrupted call returns");
    LC_CHECK(client->took_ns <= FUTURE_GRACE || !lc_time_is_exact(), "an interrupted call returns",
             "%s went on for %d s", invoker_names[call], (int)(client->took_ns / LC_SECONDS));
    if (result == LC_CALL_INTERRUPTED) {
        check_leftovers_end(self->trial);
    }
    caller_finish(client);
    future_close(self->trial);
}

static void gives_up(invoker call) {
    const bool interruptible =
        future_adapter()->interrupt != NULL && !lc_limited(LC_OWNER_THREAD_ONLY);
    if (interruptible && lc_variant("the caller", "times out|is interrupted") == 1) {
        after_interrupt(call);
    } else {
        after_timeout(call);
    }
}

static void timed_run_gives_up(void) { gives_up(TIMED_RUN); }

static void invoke_all_gives_up(void) { gives_up(INVOKE_ALL); }

static void invoke_any_gives_up(void) { gives_up(INVOKE_ANY); }

static bool is_real_result(const future_trial *trial, const void *result) {
    for (int i = 0; i < trial->count; i++) {
        const lc_future_task *const task = &trial->tasks[i];
        if (result == task) {
            return lc_count(&task->ends) > 0 && lc_count(&task->threw) == 0;
        }
    }
    return false;
}

static void losers(void) {
    const char *const expected = "invoke_any returns the result of a task that did not throw";
    invocation *const self = plan(INVOKE_ANY, 3, lc_long_time());
    add_task(self, FUTURE_LISTENING);
    future_let_throw(add_task(self, FUTURE_BRIEF));
    add_task(self, FUTURE_BRIEF);
    const lc_call_result result = invoke(self);
    if (result != LC_CALL_TIMED_OUT || lc_time_is_exact()) {
        caller_check(expected, "invoke_any", result, LC_CALL_DONE);
        LC_CHECK(is_real_result(self->trial, self->value.result), expected, "it gave another");
    }
    check_leftovers_end(self->trial);
    future_close(self->trial);
}

/* The second call meets the interrupt, unless the first has reported it. */
static lc_call_result invoke_twice(void *argument) {
    invocation *const calls = argument;
    const lc_call_result first = invoke(&calls[0]);
    return first == LC_CALL_DONE ? invoke(&calls[1]) : first;
}

static void wins_as_interrupted(void) {
    invocation *const calls = lc_new(2 * sizeof *calls);
    calls[0] = calls[1] = *plan(INVOKE_ANY, 2, lc_long_time());
    add_task(&calls[0], FUTURE_BRIEF);
    calls[1].first = 1;
    add_task(&calls[1], FUTURE_DEAF);
    caller *const client = caller_hold(CALLER_THREADS(future_adapter()), invoke_twice, calls);
    caller_allow(client);
    lc_await_for(&calls->trial->tasks[0].starts, 1, lc_short_time());
    caller_interrupt(client, CALLER_NOT_YET_IN);
    const lc_call_result result = caller_await(client, "an interrupted call returns");
    const lc_future_task *const deaf = &calls->trial->tasks[1];
    const bool ran_it_itself = lc_count(&deaf->starts) > 0 && deaf->thread == calls[1].thread;
    LC_CHECK(result == LC_CALL_INTERRUPTED || ran_it_itself || !lc_time_is_exact(),
             "a call that returns a result keeps an interrupt that came with it",
             "the next call returned %s", caller_result_name(result));
    lc_exercised();
    caller_finish(client);
    future_close(calls->trial);
}

/* This needs no interrupts: the one worker is busy until long after the call's time is up. */
static void unstarted(invoker call) {
    invocation *const self = plan(call, 1, lc_short_time());
    future_trial *const trial = self->trial;
    add_tasks(self, FUTURE_DEAF);
    lc_future_task *const blocker = future_new_task(trial, FUTURE_DEAF);
    const bool timed_out = future_start(blocker) && invoke(self) == LC_CALL_TIMED_OUT;
    lc_settle();
    int started = 0;
    for (int i = 0; i < self->count; i++) {
        started += lc_count(&trial->tasks[i].starts);
    }
    const bool all_queued = timed_out && started == 0 && future_make_firm(blocker);
    future_release_task(blocker);
    lc_settle();
    future_close(trial);
    for (int i = 0; all_queued && i < self->count; i++) {
        const lc_future_task *const task = &trial->tasks[i];
        LC_CHECK(lc_count(&task->starts) == 0 || lc_count(&task->interrupts) > 0,
                 "a queued task that is no longer wanted is cancelled",
                 "task %d ran undisturbed after %s had timed out", task->number,
                 invoker_names[call]);
        lc_exercised();
    }
}

static void still_queued(void) {
    const lc_future_adapter *const target = future_adapter();
    const bool offered[] = {target->timed_run, target->invoke_all, target->invoke_any};
    unsigned call = lc_variant("call", "timed_run|invoke_all|invoke_any");
    while (!offered[call]) {
        call = (call + 1) % COUNT_OF(offered);
    }
    unstarted((invoker)call);
}

LC_RULE(.id = "future.cancels-leftovers", .level = LC_PROMISED,
        .statement = "A timed run, invoke-all and invoke-any cancel the tasks that are no longer "
                     "wanted when they return.",
        .source = "JCiP 7.1.5",
        .reason = "Nobody holds those futures, so nobody else can stop the work. Under overload "
                  "every timeout then adds to the load.",
        .mend = "Cancel every future, with an interrupt, on each way out of the call. That is "
                "harmless for those that are done.",
        .needs = {.operations = "timed_run|invoke_all|invoke_any"},
        .scenarios = {
            {"timed-run", timed_run_gives_up, .needs = {.operations = "timed_run interrupted"},
             .effort = 30},
            {"invoke-all", invoke_all_gives_up, .needs = {.operations = "invoke_all interrupted"},
             .effort = 50},
            {"invoke-any", invoke_any_gives_up, .needs = {.operations = "invoke_any interrupted"},
             .effort = 50},
            {"losers", losers, .needs = {.operations = "invoke_any interrupted"},
             .faults = "task-throws", .effort = 50},
            {"still-queued", still_queued, .needs = {.promises = LC_FUTURE_QUEUES}, .effort = 30},
            {"wins-as-interrupted", wins_as_interrupted,
             .needs = {.operations = "invoke_any interrupt",
                       .no_limits = LC_OWNER_THREAD_ONLY,
                       .control = true},
             .effort = 50}});
