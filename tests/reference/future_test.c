#include "probe.h"

#include <lcr/invoke.h>

#include <sys/socket.h>
#include <unistd.h>

static lcr_future *start(lcr_executor *executor, probe *task, probe_habit habit) {
    lcr_future *const future = probe_future(task, habit);
    CHECK_EQUAL(lcr_executor_submit(executor, future, IN_TIME), LCR_OK);
    probe_await_start(task);
    return future;
}

static void finish(lcr_executor *executor, lcr_future *const *futures, size_t count) {
    lcr_executor_destroy(executor);
    for (size_t i = 0; i < count; i++) {
        lcr_future_release(futures[i]);
    }
}

TEST(a_future_runs_once_and_keeps_its_result) {
    probe task;
    void *result = NULL;
    lcr_future *const future = probe_future(&task, RETURNS);
    CHECK_EQUAL(lcr_future_get(future, LCR_NO_WAIT, &result, NULL), LCR_TIMED_OUT);
    CHECK_EQUAL(lcr_future_run(future), LCR_OK);
    CHECK_EQUAL(lcr_future_run(future), LCR_INVALID);
    CHECK(!lcr_future_cancel(future, LCR_CANCEL_INTERRUPT));
    CHECK_EQUAL(lcr_future_get(future, LCR_NO_WAIT, &result, NULL), LCR_OK);
    CHECK(result == &task && task.runs == 1 && !lcr_future_is_cancelled(future));
    lcr_future_release(future);
}

TEST(both_forms_of_throw_come_out_of_get) {
    const int throws[] = {7, LCR_EXITED};
    for (size_t i = 0; i < COUNT_OF(throws); i++) {
        probe task;
        int error = 0;
        lcr_executor *executor = executor_of_size(1);
        lcr_future *const future = start(executor, &task, BLOCKS);
        task.throws = throws[i];
        probe_release(&task);
        CHECK_EQUAL(lcr_future_get(future, IN_TIME, NULL, &error), LCR_FAILED);
        CHECK_EQUAL(error, throws[i]);
        finish(executor, &future, 1);
    }
}

TEST(a_task_cancelled_before_its_start_never_runs) {
    probe task;
    lcr_future *const future = probe_future(&task, RETURNS);
    CHECK(lcr_future_cancel(future, LCR_CANCEL_QUIETLY));
    CHECK_EQUAL(lcr_future_run(future), LCR_OK);
    CHECK_EQUAL(task.runs, 0);
    CHECK(lcr_future_is_done(future) && !lcr_future_has_started(future));
    lcr_future_release(future);
}

TEST(a_quiet_cancel_wakes_waiters_and_leaves_the_task_alone) {
    probe task;
    lcr_executor *executor = executor_of_size(1);
    lcr_future *const future = start(executor, &task, BLOCKS);
    CHECK(lcr_future_cancel(future, LCR_CANCEL_QUIETLY));
    CHECK_EQUAL(lcr_future_get(future, IN_TIME, NULL, NULL), LCR_CANCELLED);
    CHECK_EQUAL(lcr_future_join(future, LCR_NO_WAIT), LCR_TIMED_OUT);
    probe_release(&task);
    CHECK_EQUAL(lcr_future_join(future, IN_TIME), LCR_OK);
    CHECK_EQUAL(task.woken_by, LCR_OK);
    CHECK(lcr_future_is_cancelled(future));
    finish(executor, &future, 1);
}

static int cancel_itself(void *future, void **result) {
    (void)result;
    lcr_future_cancel(*(lcr_future **)future, LCR_CANCEL_INTERRUPT);
    return 0;
}

TEST(a_cancel_leaves_a_borrowed_thread_as_it_found_it) {
    for (int interrupted = 0; interrupted <= 1; interrupted++) {
        lcr_future *future =
            lcr_future_create(&(lcr_callable){.call = cancel_itself, .argument = &future});
        if (interrupted) {
            lcr_interrupt_restore();
        }
        CHECK_EQUAL(lcr_future_run(future), LCR_OK);
        CHECK_EQUAL(lcr_interrupt_clear(), interrupted);
        CHECK(lcr_future_is_cancelled(future));
        lcr_future_release(future);
    }
}

typedef struct reader {
    probe task;
    int sockets[2];
    bool disposed;
} reader;

static int read_then_wait(void *argument, void **result) {
    (void)result;
    reader *const self = argument;
    char byte;
    lcr_latch_count_down(&self->task.started);
    return read(self->sockets[0], &byte, 1) == 0 ? probe_run(&self->task) : -1;
}

static int shut_down_and_throw(void *argument) {
    shutdown(((reader *)argument)->sockets[0], SHUT_RDWR);
    return throw_as(LCR_EXITED);
}

static void close_sockets(void *argument, void *result) {
    (void)result;
    reader *const self = argument;
    self->disposed = close(self->sockets[0]) == 0 && close(self->sockets[1]) == 0;
}

TEST(a_cancel_action_unblocks_a_read_and_the_interrupt_follows_its_throw) {
    reader self = {0};
    probe_init(&self.task, BLOCKS);
    CHECK_EQUAL(socketpair(AF_UNIX, SOCK_STREAM, 0, self.sockets), 0);
    lcr_executor *executor = executor_of_size(1);
    lcr_future *const future = lcr_future_create(
        &(lcr_callable){read_then_wait, &self, shut_down_and_throw, .dispose = close_sockets});
    CHECK_EQUAL(lcr_executor_submit(executor, future, IN_TIME), LCR_OK);
    probe_await_start(&self.task);
    CHECK(lcr_future_cancel(future, LCR_CANCEL_INTERRUPT));
    CHECK_EQUAL(lcr_future_cancel_error(future), LCR_EXITED);
    finish(executor, &future, 1);
    CHECK_EQUAL(self.task.woken_by, LCR_INTERRUPTED);
    CHECK(self.disposed);
}

TEST(invoke_all_waits_for_every_future_whatever_it_gives) {
    probe tasks[2];
    lcr_executor *executor = executor_of_size(1);
    lcr_future *const futures[] = {probe_future(&tasks[0], RETURNS),
                                   probe_future(&tasks[1], RETURNS)};
    tasks[0].throws = 7;
    CHECK_EQUAL(lcr_invoke_all(executor, futures, 2, IN_TIME), LCR_OK);
    CHECK_EQUAL(lcr_future_get(futures[0], LCR_NO_WAIT, NULL, NULL), LCR_FAILED);
    CHECK_EQUAL(lcr_future_get(futures[1], LCR_NO_WAIT, NULL, NULL), LCR_OK);
    finish(executor, futures, 2);
}

TEST(invoke_any_takes_the_first_result_and_cancels_the_rest) {
    probe tasks[3];
    size_t winner = 0;
    lcr_executor *executor = executor_of_size(2);
    lcr_future *const futures[] = {probe_future(&tasks[0], BLOCKS),
                                   probe_future(&tasks[1], RETURNS),
                                   probe_future(&tasks[2], RETURNS)};
    tasks[1].throws = 7;
    CHECK_EQUAL(lcr_invoke_any(executor, futures, 3, IN_TIME, &winner), LCR_OK);
    CHECK_EQUAL(winner, 2);
    CHECK(lcr_future_is_cancelled(futures[0]));
    finish(executor, futures, 3);
}

TEST(invoke_any_fails_if_every_task_does) {
    probe task;
    size_t winner;
    lcr_executor *executor = executor_of_size(1);
    lcr_future *const future = probe_future(&task, RETURNS);
    task.throws = 7;
    CHECK_EQUAL(lcr_invoke_any(executor, &future, 1, IN_TIME, &winner), LCR_FAILED);
    finish(executor, &future, 1);
}

TEST(a_timed_run_cancels_its_task_at_the_deadline) {
    probe task;
    lcr_executor *executor = executor_of_size(1);
    lcr_future *const future = probe_future(&task, BLOCKS);
    CHECK_EQUAL(lcr_invoke(executor, future, lcr_deadline_after(5 * LCR_MILLISECOND), NULL, NULL),
                LCR_TIMED_OUT);
    CHECK(lcr_future_is_cancelled(future));
    CHECK_EQUAL(lcr_executor_wait_idle(executor, IN_TIME), LCR_OK);
    const lcr_executor_stats stats = lcr_executor_get_stats(executor);
    CHECK_EQUAL(stats.ended[LCR_TASK_TIMED_OUT], stats.accepted);
    finish(executor, &future, 1);
}

typedef struct term {
    lcr_executor *executor;
    int index, value;
} term;

static int fibonacci(void *argument, void **result) {
    (void)result;
    term *const self = argument;
    if (self->index < 2) {
        self->value = self->index;
        return 0;
    }
    term parts[] = {{self->executor, self->index - 1, 0}, {self->executor, self->index - 2, 0}};
    lcr_future *const futures[] = {
        lcr_future_create(&(lcr_callable){.call = fibonacci, .argument = &parts[0]}),
        lcr_future_create(&(lcr_callable){.call = fibonacci, .argument = &parts[1]})};
    const lcr_status status = lcr_invoke_all(self->executor, futures, 2, LCR_NEVER);
    self->value = parts[0].value + parts[1].value;
    lcr_future_release(futures[0]);
    lcr_future_release(futures[1]);
    return (int)status;
}

TEST(nested_waits_finish_on_one_worker) {
    term root = {executor_of_size(1), 8, 0};
    lcr_future *const future =
        lcr_future_create(&(lcr_callable){.call = fibonacci, .argument = &root});
    CHECK_EQUAL(lcr_invoke(root.executor, future, IN_TIME, NULL, NULL), LCR_OK);
    CHECK_EQUAL(root.value, 21);
    finish(root.executor, &future, 1);
}

static int wait_for(void *future, void **result) {
    return (int)lcr_future_get(future, LCR_NEVER, result, NULL);
}

TEST(a_wait_for_a_later_task_gets_a_stand_in_or_is_refused) {
    for (int threads = 1; threads <= 2; threads++) {
        atomic_int ration = threads;
        probe task;
        int error = LCR_OK;
        lcr_executor *executor = executor_with((lcr_executor_config){
            .core_size = 1, .factory = rationed_factory, .factory_context = &ration});
        lcr_future *const inner = probe_future(&task, RETURNS);
        lcr_future *const futures[] = {
            lcr_future_create(&(lcr_callable){.call = wait_for, .argument = inner}), inner};
        CHECK_EQUAL(lcr_invoke_all(executor, futures, 2, IN_TIME), LCR_OK);
        lcr_future_get(futures[0], LCR_NO_WAIT, NULL, &error);
        CHECK_EQUAL(error, threads == 2 ? LCR_OK : LCR_NO_THREAD);
        finish(executor, futures, 2);
    }
}
