#include "harness/rules/thread/fixture/fixture.h"

typedef struct deaf_call {
    thread_joinee *joinee; /* NULL for a sleep */
    int64_t duration_ns;
    lc_counter interrupt_sent;
} deaf_call;

static lc_call_result run_to_the_end(void *argument) {
    const lc_thread_adapter *const target = thread_adapter();
    const char *const expected = "an uninterruptible call runs to its end";
    deaf_call *const call = argument;
    if (call->joinee != NULL) {
        target->join_uninterruptibly(call->joinee->thread);
        LC_CHECK(lc_count(&call->joinee->ended) > 0, expected,
                 "the join returned while the other thread was running");
    } else {
        const int64_t began = lc_now();
        target->sleep_uninterruptibly(call->duration_ns);
        const int64_t slept = lc_now() - began;
        LC_CHECK(slept >= call->duration_ns - CALLER_CLOCK_SLACK || lc_clock_jumped(), expected,
                 "a sleep of %d ms returned after %d ms", (int)(call->duration_ns / LC_MS),
                 (int)(slept / LC_MS));
    }
    lc_await(&call->interrupt_sent, 1, NULL);
    LC_CHECK(thread_status_is_set(), "an uninterruptible call leaves the interrupt pending",
             "the status was clear after the %s", call->joinee != NULL ? "join" : "sleep");
    return LC_CALL_DONE;
}

static caller *interrupt_deaf_call(deaf_call *call, caller_moment moment) {
    caller *const deaf = thread_hold(run_to_the_end, call);
    caller_interrupt(deaf, moment);
    lc_add(&call->interrupt_sent, 1);
    return deaf;
}

static void finish_join(caller *deaf, thread_joinee *joinee) {
    lc_add(&joinee->may_end, 1);
    caller_await(deaf, "an uninterruptible join returns once the other thread has ended");
    lc_exercised();
    caller_finish(deaf);
    thread_finish_joinee(joinee);
}

static void in_sleep(void) {
    deaf_call *const call = lc_new(sizeof *call);
    call->duration_ns = 5 * lc_short_time();
    caller *const deaf = interrupt_deaf_call(call, caller_any_moment());
    caller_await(deaf, "an uninterruptible sleep ends");
    lc_exercised();
    caller_finish(deaf);
}

static void in_join(void) {
    deaf_call *const call = lc_new(sizeof *call);
    call->joinee = thread_start_joinee();
    caller *const deaf = interrupt_deaf_call(call, caller_any_moment());
    lc_settle();
    finish_join(deaf, call->joinee);
}

/* What the target's threads do in a while, once they have had time to calm down. */
static uint64_t steps_at_rest(void) {
    lc_sleep(lc_short_time());
    const uint64_t before = lc_target_steps();
    lc_sleep(lc_short_time());
    return lc_target_steps() - before;
}

/* Compares with the same wait before the interrupt, so a join that always polls is not accused. */
static void keeps_resting(void) {
    deaf_call *const call = lc_new(sizeof *call);
    call->joinee = thread_start_joinee();
    caller *const deaf = thread_hold(run_to_the_end, call);
    caller_allow(deaf);
    const uint64_t before = steps_at_rest();
    const bool rested = lc_time_is_exact();
    caller_interrupt(deaf, CALLER_RACING);
    lc_add(&call->interrupt_sent, 1);
    const uint64_t after = steps_at_rest();
    LC_CHECK(!rested || after <= 100 * before + 200 || lc_fault_count("early-timeout") > 0,
             "an uninterruptible join blocks again after an interrupt",
             "it spins: %llu steps in the time in which it took %llu before",
             (unsigned long long)after, (unsigned long long)before);
    finish_join(deaf, call->joinee);
}

LC_RULE(.id = "thread.uninterruptible-restores", .level = LC_PROMISED,
        .statement = "A call that cannot be cancelled carries on after an interrupt, without "
                     "spinning, and leaves the status set when it returns.",
        .source = "JCiP 7.1.3",
        .reason = "Forgetting the interrupt loses a stop request. Restoring it before the retry "
                  "makes every retry fail at once.",
        .mend = "Note the interrupt in a local variable, retry, and restore it just before "
                "returning.",
        .needs =
            {.operations =
                 "interrupt sleep_uninterruptibly|join_uninterruptibly " THREAD_STATUS_OPERATIONS},
        .scenarios = {
            {"sleep", in_sleep, .needs = {.operations = "sleep_uninterruptibly"}, .effort = 50},
            {"join", in_join, .needs = {.operations = "join_uninterruptibly"}},
            {"keeps-resting", keeps_resting,
             .needs = {.operations = "join_uninterruptibly", .control = true}, .effort = 25}});
