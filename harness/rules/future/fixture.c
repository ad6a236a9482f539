#include "harness/rules/future/fixture.h"

/* ---- The executor ---- */

future_trial *future_open(unsigned workers) {
    future_trial *const trial = lc_new(sizeof *trial);
    const lc_future_config config = {.workers = workers, .observer = trial};
    lc_aside(true);
    lc_expect("create returns");
    trial->executor = caller_made(future_adapter()->create(&config), "create");
    lc_expect(NULL);
    lc_aside(false);
    return trial;
}

void future_close(future_trial *trial) {
    lc_aside(true);
    for (int i = 0; i < trial->count; i++) {
        future_release_task(&trial->tasks[i]);
    }
    for (int i = 0; i < trial->count; i++) {
        lc_future_task *const task = &trial->tasks[i];
        if (task->future != NULL && lc_count(&task->outcomes_taken) == 0) {
            lc_expect("get returns once the task is free to end");
            future_perform(&(future_wait){.task = task});
        }
        lc_await(&task->ends, lc_count(&task->starts), "a task that has started runs to its end");
        if (task->future != NULL) {
            lc_expect("release returns");
            future_adapter()->release(task->future);
        }
    }
    lc_expect("destroy returns");
    future_adapter()->destroy(trial->executor);
    lc_expect(NULL);
    lc_aside(false);
}

bool future_submit(lc_future_task *task) {
    const lc_future_adapter *const target = future_adapter();
    lc_note("submits task %d", task->number);
    lc_expect("submit returns");
    task->future = (task->needs_action ? target->submit_with_action
                                       : target->submit)(task->trial->executor, task);
    lc_expect(NULL);
    if (task->future == NULL) {
        lc_not_applicable("submit refused a task");
    }
    return task->future != NULL;
}

bool future_start(lc_future_task *task) { return future_submit(task) && future_await_start(task); }

/* ---- Cancelling ---- */

bool future_can_cancel(void) {
    return future_adapter()->cancel != NULL || future_adapter()->cancel_interrupting != NULL;
}

future_mode future_pick_mode(void) {
    if (future_adapter()->cancel == NULL) {
        return FUTURE_INTERRUPTING;
    }
    return future_adapter()->cancel_interrupting == NULL
               ? FUTURE_QUIETLY
               : (future_mode)lc_variant("mode", "cancel|cancel_interrupting");
}

const char *future_mode_name(future_mode mode) {
    return mode == FUTURE_QUIETLY ? "cancel" : "cancel_interrupting";
}

lc_future_cancel_result future_cancel(lc_future_task *task, future_mode mode) {
    static const char *const names[] = {"LC_FUTURE_REFUSED", "LC_FUTURE_ASKED",
                                        "LC_FUTURE_CANCELLED", "LC_FUTURE_REMOVED"};
    const lc_future_adapter *const target = future_adapter();
    lc_note("calls %s on task %d", future_mode_name(mode), task->number);
    lc_expect("a cancel returns");
    const lc_future_cancel_result answer =
        (mode == FUTURE_QUIETLY ? target->cancel : target->cancel_interrupting)(task->future);
    lc_expect(NULL);
    LC_CHECK((size_t)answer < COUNT_OF(names), "a cancel returns an lc_future_cancel_result",
             "%s returned %d", future_mode_name(mode), (int)answer);
    lc_note("%s returns %s", future_mode_name(mode), names[answer]);
    lc_add(&task->cancel_answers[answer], 1);
    return answer;
}

bool future_halts_here(const future_trial *trial) {
    return !(trial->halts_only_at_calls && lc_step_is_plain()) && lc_moment();
}

static void free_at_moment(void *task) {
    lc_future_task *const freed = task;
    if (lc_count(&freed->released) == 0 && future_halts_here(freed->trial)) {
        lc_note("halts in the cancel, while task %d ends", freed->number);
        future_release_task(freed);
        lc_settle();
    }
}

lc_future_cancel_result future_cancel_haltingly(lc_future_task *task, future_mode mode,
                                                lc_future_task *freed) {
    lc_watch_steps(free_at_moment, freed);
    const lc_future_cancel_result answer = future_cancel(task, mode);
    lc_watch_steps(NULL, NULL);
    return answer;
}

bool future_cancel_succeeded(const lc_future_task *task) {
    return lc_count(&task->cancel_answers[LC_FUTURE_CANCELLED]) > 0 ||
           lc_count(&task->cancel_answers[LC_FUTURE_REMOVED]) > 0;
}

/* ---- Waiting ---- */

static bool is_outcome(lc_call_result result) {
    return result == LC_CALL_DONE || result == LC_CALL_FAILED || result == LC_CALL_CANCELLED;
}

lc_call_result future_perform(void *wait) {
    future_wait *const self = wait;
    lc_future_task *const task = self->task;
    future_mark_caller(task->trial);
    const lc_call_result result =
        self->timed ? future_adapter()->get_within(task->future, self->timeout_ns, &self->value)
                    : future_adapter()->get(task->future, &self->value);
    lc_note("a wait for task %d returns %s", task->number, caller_result_name(result));
    lc_add(&task->outcomes_taken, is_outcome(result));
    return result;
}

caller *future_hold_waiter(lc_future_task *task) {
    future_wait *const wait = lc_new(sizeof *wait);
    wait->task = task;
    return caller_hold(CALLER_THREADS(future_adapter()), future_perform, wait);
}

void future_check_outcome(const future_wait *wait, lc_call_result result, const char *expected) {
    const lc_future_task *const task = wait->task;
    const char *const name = caller_result_name(result);
    const bool threw = lc_count(&task->threw) > 0;
    LC_CHECK(is_outcome(result), expected, "the wait for task %d returned %s", task->number, name);
    if (result == LC_CALL_CANCELLED) {
        LC_CHECK(future_cancel_succeeded(task) ||
                     lc_count(&task->cancel_answers[LC_FUTURE_ASKED]) > 0,
                 expected, "the wait for task %d returned %s, though no cancel had succeeded",
                 task->number, name);
        return;
    }
    LC_CHECK(!future_cancel_succeeded(task), expected,
             "a cancel of task %d succeeded, yet the wait returned %s", task->number, name);
    LC_CHECK(lc_count(&task->ends) > 0, expected, "the wait returned %s before task %d had ended",
             name, task->number);
    LC_CHECK(threw == (result == LC_CALL_FAILED), expected, "task %d %s, yet the wait returned %s",
             task->number, threw ? "threw" : "returned a result", name);
    LC_CHECK(threw || wait->value.result == task, expected,
             "the wait gave a result other than that of task %d", task->number);
    LC_CHECK(!threw || task->trial->throw_form != LC_THROW_ERROR || wait->value.error == LC_THROWN,
             expected, "task %d returned the error %d, and the wait gave %d", task->number,
             LC_THROWN, wait->value.error);
}

lc_call_result future_finish_waiter(caller *waiter, const char *expected) {
    const lc_call_result result = caller_await(waiter, expected);
    future_check_outcome(waiter->argument, result, expected);
    caller_finish(waiter);
    return result;
}

lc_call_result future_get(lc_future_task *task, const char *expected) {
    future_wait wait = {.task = task};
    lc_expect(expected);
    const lc_call_result result = future_perform(&wait);
    lc_expect(NULL);
    future_check_outcome(&wait, result, expected);
    return result;
}

void future_check_timing(const char *call, int64_t timeout_ns, int64_t took_ns) {
    const int64_t allowed_ns = timeout_ns > 0 ? timeout_ns : 0;
    const bool early = took_ns < allowed_ns - CALLER_CLOCK_SLACK && !lc_clock_jumped();
    const bool late = took_ns - FUTURE_GRACE > allowed_ns && lc_time_is_exact();
    LC_CHECK(!early && !late, "a timed wait gives up when its time has run out",
             "%s, with a timeout of %lld ms, gave up after %lld ms", call,
             (long long)(timeout_ns / LC_MS), (long long)(took_ns / LC_MS));
}
