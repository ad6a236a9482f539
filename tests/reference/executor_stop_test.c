/* Stops, throws, hooks and events. */
#include "probe.h"

#include <string.h>

static void remember(void *list, void *argument) {
    void **slot = list;
    while (*slot != NULL) {
        slot++;
    }
    *slot = argument;
}

TEST(a_graceful_stop_finishes_the_backlog_uninterrupted) {
    probe running, queued;
    lcr_executor *executor = executor_of_size(1);
    probe_occupy(executor, &running, BLOCKS);
    CHECK_EQUAL(probe_offer(executor, &queued, RETURNS), LCR_OK);
    lcr_executor_shutdown(executor);
    CHECK_EQUAL(lcr_executor_await_termination(executor, lcr_deadline_after(1000)), LCR_TIMED_OUT);
    probe_release(&running);
    CHECK_EQUAL(lcr_executor_await_termination(executor, IN_TIME), LCR_OK);
    CHECK_EQUAL(running.outcome, LCR_TASK_COMPLETED);
    CHECK_EQUAL(queued.runs, 1);
    lcr_executor_destroy(executor);
}

TEST(an_abrupt_stop_interrupts_hands_back_and_lists) {
    probe running, queued, promised;
    void *listed[3] = {0};
    lcr_executor *executor = executor_of_size(1);
    lcr_future *const future = probe_future(&promised, RETURNS);
    probe_occupy(executor, &running, BLOCKS);
    CHECK_EQUAL(probe_offer(executor, &queued, RETURNS), LCR_OK);
    CHECK_EQUAL(lcr_executor_submit(executor, future, IN_TIME), LCR_OK);
    CHECK_EQUAL(lcr_executor_shutdown_now(executor), 2);
    CHECK_EQUAL(queued.outcome, LCR_TASK_DROPPED);
    CHECK(lcr_future_is_cancelled(future));
    CHECK_EQUAL(lcr_executor_await_termination(executor, IN_TIME), LCR_OK);
    CHECK_EQUAL(lcr_executor_shutdown_now(executor), 0);
    CHECK_EQUAL(running.outcome, LCR_TASK_CUT_SHORT);
    lcr_executor_each_cut_short(executor, remember, listed);
    CHECK(listed[0] == &running && listed[1] == NULL);
    lcr_executor_destroy(executor);
    lcr_future_release(future);
}

TEST(a_bounded_stop_names_a_deaf_task_and_keeps_the_callers_interrupt) {
    probe deaf;
    void *listed[2] = {0};
    lcr_executor *executor = executor_of_size(1);
    probe_occupy(executor, &deaf, BLOCKS_DEAF);
    lcr_interrupt_restore();
    CHECK_EQUAL(lcr_executor_stop(executor, INT64_MAX, LCR_MILLISECOND), LCR_TIMED_OUT);
    CHECK(lcr_interrupt_clear());
    lcr_executor_each_running(executor, remember, listed);
    CHECK(listed[0] == &deaf);

    lcr_thread *const worker = lcr_thread_retain(deaf.thread);
    lcr_executor_abandon(executor);
    probe_release(&deaf);
    CHECK_EQUAL(lcr_thread_join(worker, IN_TIME), LCR_OK);
    lcr_thread_release(worker);
    CHECK_EQUAL(deaf.outcome, LCR_TASK_CUT_SHORT);
}

TEST(tokens_end_tasks_with_their_reason) {
    probe late, unwanted;
    lcr_executor *executor = executor_of_size(1);
    lcr_task first = probe_task(probe_init(&late, BLOCKS));
    lcr_task second = probe_task(probe_init(&unwanted, RETURNS));
    first.token = lcr_token_create(NULL, lcr_deadline_after(5 * LCR_MILLISECOND));
    second.token = lcr_token_create(NULL, LCR_NEVER);
    lcr_token_cancel(second.token, 1);
    CHECK_EQUAL(lcr_executor_execute(executor, &first, IN_TIME), LCR_OK);
    CHECK_EQUAL(lcr_executor_execute(executor, &second, IN_TIME), LCR_OK);
    lcr_token_release(first.token);
    lcr_token_release(second.token);
    lcr_executor_destroy(executor);
    CHECK_EQUAL(late.outcome, LCR_TASK_TIMED_OUT);
    CHECK_EQUAL(unwanted.outcome, LCR_TASK_CANCELLED);
    CHECK_EQUAL(unwanted.runs, 0);
}

TEST(a_stray_interrupt_does_not_reach_the_next_task) {
    probe first, second;
    lcr_executor *executor = executor_of_size(1);
    probe_occupy(executor, &first, RETURNS);
    CHECK_EQUAL(lcr_executor_wait_idle(executor, IN_TIME), LCR_OK);
    lcr_thread_interrupt(first.thread);
    probe_occupy(executor, &second, RETURNS);
    CHECK(second.thread == first.thread && !second.began_interrupted);
    lcr_executor_destroy(executor);
}

/* Writes a letter for each call, and throws at the first one of the letter `throws_at`. */
typedef struct diary {
    char text[32];
    char throws_at;
    int error;
} diary;

static int write_down(void *state, char letter) {
    diary *const calls = state;
    const bool throws = letter == calls->throws_at && strchr(calls->text, letter) == NULL;
    calls->text[strlen(calls->text)] = letter;
    return throws ? throw_as(calls->error) : 0;
}

static int on_start(void *calls) { return write_down(calls, 's'); }
static int on_task(void *calls) { return write_down(calls, 'T'); }
static int on_terminated(void *calls) { return write_down(calls, 'z'); }

static int on_before(void *calls, void *argument) {
    (void)argument;
    return write_down(calls, 'b');
}

static int on_after(void *calls, void *argument, int error) {
    (void)argument;
    return write_down(calls, error == 0 ? 'a' : 'A');
}

static int on_uncaught(void *calls, lcr_thread *thread, int error) {
    (void)thread;
    (void)error;
    return write_down(calls, '!');
}

static int on_cleanup(void *calls, lcr_outcome outcome) {
    return write_down(calls, outcome == LCR_TASK_COMPLETED ? 'c' : 'C');
}

static void check_diary(char throws_at, int error, const char *wanted) {
    diary calls = {.throws_at = throws_at, .error = error};
    lcr_set_default_uncaught_handler(on_uncaught, &calls);
    lcr_executor *executor = executor_with((lcr_executor_config){
        .core_size = 1,
        .hooks = {&calls, on_start, on_before, on_after, .terminated = on_terminated}});
    const lcr_task task = {.run = on_task, .argument = &calls, .cleanup = on_cleanup};
    lcr_executor_pause(executor);
    CHECK_EQUAL(lcr_executor_execute(executor, &task, IN_TIME), LCR_OK);
    CHECK_EQUAL(lcr_executor_execute(executor, &task, IN_TIME), LCR_OK);
    lcr_executor_destroy(executor);
    lcr_set_default_uncaught_handler(NULL, NULL);
    CHECK_TEXT(calls.text, wanted);
}

TEST(hooks_run_in_order) { check_diary(0, 0, "sbTacbTacz"); }

TEST(an_error_anywhere_is_reported_and_survived) {
    check_diary('s', 7, "s!bTacbTacz");
    check_diary('b', 7, "sb!CbTacz");
    check_diary('T', 7, "sbTA!CbTacz");
    check_diary('a', 7, "sbTa!cbTacz");
    check_diary('c', 7, "sbTac!bTacz");
    check_diary('z', 7, "sbTacbTacz!");
}

TEST(a_thread_exit_anywhere_is_reported_and_survived) {
    check_diary('s', LCR_EXITED, "s!bTacbTacz");
    check_diary('b', LCR_EXITED, "sb!CsbTacz");
    check_diary('T', LCR_EXITED, "sbTA!CsbTacz");
    check_diary('a', LCR_EXITED, "sbTa!csbTacz");
    check_diary('z', LCR_EXITED, "sbTacbTacz!");
}

TEST(the_backlog_is_handed_back_if_the_last_worker_cannot_be_replaced) {
    atomic_int ration = 1;
    probe fatal, stranded;
    lcr_executor *executor = executor_with((lcr_executor_config){
        .core_size = 1, .factory = rationed_factory, .factory_context = &ration});
    lcr_future *const future = probe_future(&fatal, BLOCKS);
    fatal.throws = LCR_EXITED;
    CHECK_EQUAL(lcr_executor_submit(executor, future, IN_TIME), LCR_OK);
    CHECK_EQUAL(probe_offer(executor, &stranded, RETURNS), LCR_OK);
    probe_release(&fatal);
    CHECK_EQUAL(probe_await_outcome(&stranded), LCR_TASK_DROPPED);
    lcr_executor_destroy(executor);
    lcr_future_release(future);
}

typedef struct storm {
    lcr_executor *executor;
    lcr_latch under_way;
    atomic_uint accepted, cleaned, events[LCR_EVENT_TERMINATED + 1];
} storm;

static void count_event(void *state, const lcr_event *event) {
    ((storm *)state)->events[event->kind]++;
}

static int note_progress(void *state) {
    lcr_latch_count_down(&((storm *)state)->under_way);
    return 0;
}

static int count_cleanup(void *state, lcr_outcome outcome) {
    (void)outcome;
    ((storm *)state)->cleaned++;
    return 0;
}

static int submit_until_refused(void *state) {
    storm *const shared = state;
    const lcr_task task = {.run = note_progress, .argument = shared, .cleanup = count_cleanup};
    while (lcr_executor_execute(shared->executor, &task, LCR_NEVER) == LCR_OK) {
        shared->accepted++;
    }
    return 0;
}

TEST(events_and_counters_add_up_when_submitters_race_a_stop) {
    for (int round = 0; round < 20; round++) {
        storm shared = {0};
        lcr_thread *submitters[3];
        lcr_latch_init(&shared.under_way, 50);
        shared.executor = executor_with((lcr_executor_config){
            .core_size = 2, .capacity = 3, .hooks = {&shared, .observe = count_event}});
        for (size_t i = 0; i < COUNT_OF(submitters); i++) {
            CHECK_EQUAL(lcr_thread_start(&submitters[i], NULL, submit_until_refused, &shared),
                        LCR_OK);
        }
        CHECK_EQUAL(lcr_latch_await(&shared.under_way, IN_TIME), LCR_OK);
        lcr_executor_shutdown_now(shared.executor);
        for (size_t i = 0; i < COUNT_OF(submitters); i++) {
            CHECK_EQUAL(lcr_thread_join(submitters[i], IN_TIME), LCR_OK);
            lcr_thread_release(submitters[i]);
        }
        CHECK_EQUAL(lcr_executor_await_termination(shared.executor, IN_TIME), LCR_OK);
        const lcr_executor_stats stats = lcr_executor_get_stats(shared.executor);
        lcr_executor_destroy(shared.executor);
        CHECK_EQUAL(stats.accepted, shared.accepted);
        CHECK_EQUAL(shared.cleaned, shared.accepted);
        CHECK_EQUAL(shared.events[LCR_EVENT_TASK_ENDED], shared.accepted);
        CHECK_EQUAL(stats.ended[LCR_TASK_COMPLETED] + stats.ended[LCR_TASK_CUT_SHORT] +
                        stats.ended[LCR_TASK_DROPPED],
                    shared.accepted);
        CHECK_EQUAL(shared.events[LCR_EVENT_TASK_REJECTED], COUNT_OF(submitters));
        CHECK_EQUAL(shared.events[LCR_EVENT_SHUTDOWN_NOW], 1);
        CHECK_EQUAL(shared.events[LCR_EVENT_TERMINATED], 1);
    }
}
