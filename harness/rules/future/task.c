/* What runs inside the target: tasks, their cancel actions, and the uncaught handler. */
#include "harness/rules/future/fixture.h"

/* The task and the scenario each add their own to `firmness`, and whoever is first decides. */
enum { GAVE_WAY = 1, MADE_FIRM = 2 };

static int64_t patience(void) { return lc_controlled() ? 60 * LC_SECONDS : 50 * LC_MS; }

lc_future_task *future_new_task(future_trial *trial, future_habit habit) {
    lc_future_task *const task = &trial->tasks[trial->count++];
    task->trial = trial;
    task->number = trial->count;
    task->habit = habit;
    return task;
}

void future_let_throw(lc_future_task *task) {
    const unsigned forms = future_adapter()->throws;
    if (forms != 0 && task->trial->throw_form == 0) {
        task->trial->throw_form = lc_throw_form(forms);
    }
    task->may_throw = forms != 0;
}

bool future_await_start(lc_future_task *task) {
    const bool started = lc_await_for(&task->starts, 1, patience());
    if (!started) {
        lc_not_applicable("a task does not start until somebody waits for it");
    }
    return started;
}

bool future_make_firm(lc_future_task *task) {
    const bool firm = lc_add(&task->firmness, MADE_FIRM) == MADE_FIRM;
    if (!firm) {
        lc_not_applicable("the calls wait until a running task has ended");
    }
    return firm;
}

void future_release_task(lc_future_task *task) { lc_add(&task->released, 1); }

/* Where time is exact this says what is missing, which the report of a hang could not. */
static void await_sign(const lc_future_task *task, lc_counter *sign, const char *expected,
                       const char *missing) {
    if (lc_controlled() && !lc_await_for(sign, 1, 3 * lc_long_time()) && lc_time_is_exact()) {
        lc_fail(expected, "task %d runs on, and %s", task->number, missing);
    }
    lc_await(sign, 1, expected);
}

void future_await_interrupt(lc_future_task *task, const char *expected) {
    await_sign(task, &task->interrupts, expected, "no interrupt has reached it");
}

void future_await_action(lc_future_task *task, const char *expected) {
    await_sign(task, &task->actions, expected, "its cancel action has not been called");
}

static uint64_t thread_bit(void) { return UINT64_C(1) << (lc_thread_number() % 64); }

void future_mark_caller(future_trial *trial) {
    atomic_fetch_or_explicit(&trial->callers, thread_bit(), memory_order_relaxed);
}

static bool on_worker(const future_trial *trial) {
    return lc_on_target_thread() &&
           (atomic_load_explicit(&trial->callers, memory_order_relaxed) & thread_bit()) == 0;
}

static bool finds_interrupt(lc_future_task *task) {
    bool (*const interrupted)(void) = future_adapter()->interrupted;
    if (interrupted == NULL || !interrupted()) {
        return false;
    }
    if (lc_count(&task->interrupts) == 0) {
        lc_note("task %d finds itself interrupted", task->number);
        lc_add(&task->interrupts, 1);
    }
    return true;
}

static bool is_stopped(lc_future_task *task) {
    const bool interrupted = finds_interrupt(task);
    if (task->needs_action) {
        return lc_count(&task->actions) > 0 &&
               (interrupted || future_adapter()->interrupted == NULL);
    }
    return interrupted && task->habit == FUTURE_LISTENING;
}

static void hold_thread(lc_future_task *task) {
    const int64_t gives_way_at = lc_now() + (on_worker(task->trial) ? patience() : 0);
    int64_t pause = lc_short_time();
    while (!is_stopped(task) && !lc_await_for(&task->released, 1, pause)) {
        if (lc_count(&task->firmness) == 0 && lc_now() >= gives_way_at &&
            lc_add(&task->firmness, GAVE_WAY) == GAVE_WAY) {
            return;
        }
        if (lc_controlled() && pause < lc_long_time()) {
            pause *= 2;
        }
    }
}

/* Ending a thread of the scenario would be its loss, not the target's. */
static bool can_throw(const future_trial *trial, unsigned form) {
    return form != 0 && (form != LC_THROW_EXIT || on_worker(trial));
}

int lc_future_task_call(void *task, void **result) {
    lc_future_task *const self = task;
    lc_note("task %d starts", self->number);
    if (lc_add(&self->starts, 1) > 1) {
        lc_fail_rule("future.settles-once", "a future's task runs once", "task %d started again",
                     self->number);
    }
    if (self->habit == FUTURE_BRIEF) {
        lc_step();
    } else {
        hold_thread(self);
    }
    finds_interrupt(self);
    if (self->at_end != NULL) {
        self->at_end(self);
    }
    const unsigned form = self->trial->throw_form;
    const bool throws =
        self->may_throw && can_throw(self->trial, form) && lc_fault("task-throws", "a task");
    lc_note("task %d %s", self->number, throws ? "throws" : "returns its result");
    lc_add(&self->threw, throws);
    lc_add(&self->ends, 1);
    if (throws) {
        return lc_throw(form);
    }
    *result = self;
    return 0;
}

int lc_future_task_cancel(void *task) {
    lc_future_task *const self = task;
    lc_note("the cancel action of task %d runs", self->number);
    lc_add(&self->actions, 1);
    lc_step();
    const unsigned form = self->trial->action_throw_form;
    return can_throw(self->trial, form) && lc_fault("hook-throws", "the cancel action")
               ? lc_throw(form)
               : 0;
}

void lc_future_uncaught(void *observer) { lc_add(&((future_trial *)observer)->uncaught, 1); }
