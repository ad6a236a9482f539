#include "harness/rules/task/trial.h"

#include <signal.h>

/* A task that has come this far is cancelled, since it may be an endless one. */
enum { MOST_STEPS = 500000, MOST_MOMENTS = 2000 };
enum { MOST_WATCHED_THREADS = 64 };

typedef enum timing { HOLD_THE_TASK, ONCE_IT_BLOCKS, LET_IT_RUN } timing;

struct trial {
    /* Set by the scenario's thread before `go`. */
    trial_plan plan;
    timing timing;
    bool forbids_late_effects, awaits_commit;
    lc_actor *actor;

    /* Set by the task's thread before `ready`. */
    pthread_t thread;
    void *state;

    /* The task thread's own, until it is joined. */
    trial_outcome outcome;
    unsigned steps_taken, moments;
    unsigned earlier_interruptions;
    int64_t ended_at;
    bool returned;

    lc_counter ready, go;
    lc_counter due;       /* the moment has come, or the run has ended */
    lc_counter asked;     /* the request has begun */
    lc_counter sent;      /* it is complete, or there will be none */
    lc_counter delivered; /* the task can know of it */
    lc_counter answered;  /* no further signal is needed */
    lc_counter ended;
    lc_counter left_alone; /* nothing more will be sent to the thread */
    lc_counter effects, late_effects, saw_cancel;
    lc_counter seen_by[MOST_WATCHED_THREADS];
    _Atomic int64_t delivered_at;
};

/* The target's calls to lc_task_ functions name no run. Each trial replaces it. */
static trial *_Atomic current;

static void deliver(trial *run) {
    atomic_exchange(&run->delivered_at, lc_now());
    lc_add(&run->delivered, 1);
}

static lc_counter *seen_by_this_thread(trial *run) {
    const unsigned number = lc_thread_number();
    return number < MOST_WATCHED_THREADS ? &run->seen_by[number] : NULL;
}

void lc_task_saw_cancel(void) {
    trial *run = current;
    lc_counter *seen = run == NULL ? NULL : seen_by_this_thread(run);
    if (seen != NULL && lc_count(seen) == 0 && lc_count(&run->asked) > 0) {
        lc_note("the task sees the request");
        lc_add(seen, 1);
        lc_add(&run->saw_cancel, 1);
    }
}

void lc_task_effect(const char *what) {
    trial *run = current;
    if (run == NULL || lc_count(&run->ended) > 0) {
        return;
    }
    const lc_counter *seen = seen_by_this_thread(run);
    LC_CHECK(!run->forbids_late_effects || seen == NULL || lc_count(seen) == 0,
             "a task that has seen the request starts no new side effect",
             "it saw the request and then started \"%.80s\"", what == NULL ? "an effect" : what);
    /* Not lc_add, which would make a task that ignores the request look like progress. */
    atomic_fetch_add(&run->effects.value, 1);
    atomic_fetch_add(&run->late_effects.value, lc_count(&run->delivered) > 0 ? 1 : 0);
}

static void notice_interrupted_call(trial *run) {
    if (request_is_bare_signal() && lc_count(&run->delivered) == 0 &&
        lc_interrupted_calls() > run->earlier_interruptions) {
        deliver(run);
        if (!lc_handler_acted()) {
            lc_task_saw_cancel();
        }
        lc_add(&run->answered, lc_limited(LC_NEEDS_REPEATED_SIGNAL) ? 0 : 1);
    }
}

static bool is_the_moment(trial *run) {
    if (++run->steps_taken >= MOST_STEPS) {
        return true;
    }
    /* Between two checks one moment is as good as another, so a long task has few that count. */
    if (run->plan != CANCEL_ANYWHERE && lc_step_is_plain() && !request_is_being_checked()) {
        return false;
    }
    if (++run->moments >= MOST_MOMENTS && (run->plan == CANCEL_ANYWHERE || !run->awaits_commit)) {
        return true;
    }
    if (run->plan == CANCEL_AFTER_A_FAULT) {
        return lc_fault_count(NULL) > 0;
    }
    return (run->plan == CANCEL_AT_A_CHECK || run->plan == CANCEL_ANYWHERE) && lc_moment();
}

static void before_step(void *argument) {
    trial *run = argument;
    if (lc_count(&run->due) == 0 && is_the_moment(run)) {
        lc_add(&run->due, 1);
        if (run->timing == HOLD_THE_TASK) {
            /* Not for ever: cancel may need a lock that the task holds. */
            lc_await_for(&run->sent, 1, lc_short_time());
        }
    }
    if (lc_count(&run->asked) > 0) {
        request_catch_signal();
    }
    notice_interrupted_call(run);
    if (request_is_being_read()) {
        lc_task_saw_cancel();
    }
    run->outcome.steps += lc_count(&run->delivered) > 0 ? 1 : 0;
}

/* Runs when the task has returned, and also when its thread is ending. */
static void after_run(void *argument) {
    trial *run = argument;
    int cancel_state = PTHREAD_CANCEL_ENABLE;
    lc_watch_steps(NULL, NULL);
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    request_catch_signal();
    notice_interrupted_call(run);
    run->ended_at = lc_now();
    run->outcome.asked = lc_count(&run->asked) > 0;
    run->outcome.reached = lc_count(&run->delivered) > 0;
    run->outcome.may_be_kept = request_is_bare_signal() && lc_handler_acted();
    lc_faults_enabled(false);
    lc_note("the task %s", run->returned ? trial_ending(run->outcome.result) : "ended its thread");
    lc_add(&run->ended, 1);
    lc_add(&run->answered, 1);
    lc_add(&run->due, 1);
    lc_await(&run->left_alone, 1, NULL);
    lc_acquire(&run->left_alone);
    if (run->returned && run->outcome.asked) {
        run->outcome.request_stands =
            request_stands(run->state, cancel_state == PTHREAD_CANCEL_ENABLE);
    }
}

static void call_run(void *argument) {
    trial *run = argument;
    run->outcome.result = task_adapter()->run(run->state);
}

static void task_thread(void *argument) {
    trial *run = argument;
    run->thread = pthread_self();
    run->state = task_adapter()->create == NULL ? NULL : task_adapter()->create();
    request_catch_signal();
    lc_release(&run->ready);
    lc_add(&run->ready, 1);
    lc_await(&run->go, 1, NULL);
    lc_acquire(&run->go);

    run->outcome.result = LC_TASK_CANCELLED; /* stays if the thread ends inside the run */
    run->earlier_interruptions = lc_interrupted_calls();
    pthread_cleanup_push(after_run, run);
    lc_faults_enabled(run->plan != REHEARSE);
    lc_watch_steps(before_step, run);
    if (!lc_try(call_run, run)) {
        run->outcome.result = LC_TASK_FAILED;
    }
    run->returned = true;
    pthread_cleanup_pop(1);
}

trial *trial_prepare(void) {
    trial *run = lc_new(sizeof *run);
    atomic_exchange(&current, run);
    lc_faults_enabled(false);
    lc_aside(true);
    request_clear_flag();
    run->actor = lc_spawn("task", task_thread, run);
    lc_await(&run->ready, 1, "create returns");
    lc_acquire(&run->ready);
    return run;
}

void trial_forbid_late_effects(trial *run) { run->forbids_late_effects = true; }

void trial_await_commit(trial *run) { run->awaits_commit = true; }

static void repeat_signal(trial *run, const char *expected) {
    const int64_t longest_pause = lc_long_time();
    for (int64_t pause = LC_MS; pause < longest_pause; pause += pause / 2) {
        lc_expect(expected);
        if (lc_await_for(&run->answered, 1, pause)) {
            break;
        }
        pthread_kill(run->thread, task_adapter()->signal);
    }
}

static void ask_to_stop(trial *run) {
    static const char expected[] = "the task ends once it is cancelled";
    lc_note("the task is asked to stop");
    lc_add(&run->asked, 1);
    request_send(run->thread, run->state);
    if (!request_is_bare_signal()) {
        deliver(run);
    }
    lc_add(&run->sent, 1);
    if (task_adapter()->signal != 0 &&
        (request_is_bare_signal() || lc_limited(LC_NEEDS_REPEATED_SIGNAL))) {
        repeat_signal(run, expected);
    }
    lc_await(&run->ended, 1, expected);
}

/* How long a task may block before it is taken to be waiting for the request. */
static int64_t patience(trial_plan plan) {
    if (lc_controlled()) {
        return lc_long_time();
    }
    return plan == REHEARSE || plan == LEAVE_ALONE ? LC_SECONDS : 10 * lc_short_time();
}

trial_outcome trial_run(trial *run, trial_plan plan, bool must_end) {
    run->plan = plan;
    if (plan == CANCEL_ANYWHERE || plan == CANCEL_AFTER_A_FAULT) {
        run->timing = (timing)lc_variant("cancel", "at the step|once it blocks|soon after");
    }
    lc_aside(!must_end);
    lc_release(&run->go);
    lc_add(&run->go, 1);
    if (!lc_await_for(&run->due, 1, patience(plan))) {
        lc_add(&run->due, 1);
    } else if (run->timing == ONCE_IT_BLOCKS) {
        lc_settle();
    }
    if (lc_count(&run->ended) == 0) {
        ask_to_stop(run);
    }
    lc_aside(true);
    lc_release(&run->left_alone);
    lc_add(&run->left_alone, 1);
    lc_join(run->actor);

    trial_outcome outcome = run->outcome;
    outcome.effects = (unsigned)lc_count(&run->late_effects);
    outcome.all_effects = (unsigned)lc_count(&run->effects);
    outcome.saw_cancel = lc_count(&run->saw_cancel) > 0;
    outcome.delay_ns = outcome.reached ? run->ended_at - run->delivered_at : 0;
    outcome.steps_are_exact = lc_controlled() && lc_target_steps() == 0 && !trial_was_disturbed() &&
                              lc_fault_count("spurious-wakeup") == 0;
    return outcome;
}

void *trial_state(const trial *run) { return run->state; }

void trial_destroy(trial *run) {
    if (task_adapter()->destroy != NULL) {
        lc_expect("destroy returns");
        task_adapter()->destroy(run->state);
        lc_expect(NULL);
    }
}

bool trial_was_disturbed(void) {
    return lc_fault_count("eintr") > 0 || lc_fault_count("short-write") > 0;
}

const char *trial_ending(lc_task_result result) {
    if (result == LC_TASK_CANCELLED) {
        return "was cancelled";
    }
    return result == LC_TASK_DONE ? "returned LC_TASK_DONE" : "returned LC_TASK_FAILED";
}
