#include "harness/rules/pool/fixture/fixture.h"

typedef struct victim {
    lc_counter asked;  /* cancel has returned LC_CANCEL_ASKED */
    lc_counter missed; /* after that, the task found itself not interrupted */
} victim;

static void look_for_interrupt(lc_task *task) {
    victim *self = task->work.state;
    const bool asked = self && lc_count(&self->asked) > 0;
    task->cut_short = pool_adapter()->interrupted && pool_adapter()->interrupted();
    if (asked && !task->cut_short) {
        lc_add(&self->missed, 1);
    }
}

static lc_task *submit_watchful(pool_trial *trial, victim *state) {
    pool_work work = trial->pace == POOL_BRIEF ? pool_brief_work() : (pool_work){0};
    work.body = look_for_interrupt;
    work.state = state;
    return pool_submit(trial, work);
}

/* Returns how often the task may have started by the end. */
static int cancel(lc_task *task, victim *state) {
    const lc_cancel_result result = pool_cancel(task);
    const int starts = lc_count(&task->starts);
    if (result == LC_CANCEL_OVER) {
        LC_CHECK(lc_count(&task->ends) == starts, "cancel waits for a task that it reports as over",
                 "task %d was still running", task->number);
    }
    lc_add(&state->asked, result == LC_CANCEL_ASKED);
    if (result == LC_CANCEL_REFUSED) {
        return 1;
    }
    lc_add(&task->settled, 1);
    return result == LC_CANCEL_ASKED ? 1 : result == LC_CANCEL_OVER ? starts : 0;
}

static void one_among_others(void) {
    pool_trial *trial = pool_open(pool_unbounded_config(1, 2));
    if (!trial) {
        return;
    }
    victim *state = lc_new(sizeof *state);
    trial->pace = lc_variant("pace", "instant|brief");
    trial->may_drop = true;
    for (unsigned left = lc_shape("tasks ahead", 0, 2); left > 0; left--) {
        submit_watchful(trial, NULL);
    }
    lc_task *task = submit_watchful(trial, state);
    if (lc_variant("task behind", "no|yes")) {
        submit_watchful(trial, NULL);
    }
    if (pool_accepted(task)) {
        lc_await_for(&task->starts, (int)lc_variant("cancel comes", "at once|after the start"),
                     pool_time(LC_SECONDS));
        const int most_starts = cancel(task, state);
        submit_watchful(trial, NULL);
        pool_await_accepted(trial);
        if (pool_adapter()->wait_idle) {
            pool_wait_idle(trial);
        }
        pool_end_in_passing(trial, POOL_DESTROY);
        LC_CHECK(lc_count(&task->starts) <= most_starts,
                 "a task that cancel took away does not run", "task %d ran", task->number);
        LC_CHECK(lc_count(&state->missed) == 0, "a cancelled task finds itself interrupted",
                 "task %d ran on with no sign of it", task->number);
        FOR_EACH_TASK(other, trial) {
            LC_CHECK(other == task || !pool_accepted(other) ||
                         (lc_count(&other->ends) > 0 && !other->cut_short),
                     "cancel touches no other task", "task %d was %s", other->number,
                     other->cut_short ? "interrupted" : "dropped");
        }
        lc_exercised();
    } else {
        lc_not_applicable("the pool accepted no task to cancel");
        pool_close(trial);
    }
}

static void generated(void) { pool_check_history(&(pool_theme){.focus = "cancel"}); }

LC_RULE(.id = "pool.cancel", .level = LC_PROMISED,
        .statement = "Cancelling a task does what it answers: a removed task never starts, an "
                     "asked one sees the interrupt, and no other task is touched.",
        .source = "JCiP 7.1.5, JDK",
        .reason = "The caller frees a task that then runs, or waits for a task that never "
                  "learnt that it was cancelled.",
        .mend = "Decide between starting and cancelling under one lock, and never reset a "
                "task's cancel flag when it starts.",
        .needs = {.operations = "cancel"},
        .scenarios = {{.name = "one-among-others", .run = one_among_others},
                      LC_GENERATED(generated, .effort = 40)});
