#include "tests/support/test.h"

#include <lcr/sync.h>
#include <lcr/thread.h>
#include <lcr/token.h>

#include <poll.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <unistd.h>

static lcr_thread *start(const lcr_thread_options *options, lcr_guest body, void *argument) {
    lcr_thread *thread = NULL;
    CHECK_EQUAL(lcr_thread_start(&thread, options, body, argument), LCR_OK);
    return thread;
}

static int finish(lcr_thread *thread) {
    CHECK_EQUAL(lcr_thread_join(thread, LCR_NEVER), LCR_OK);
    const int error = lcr_thread_error(thread);
    lcr_thread_release(thread);
    return error;
}

static int return_five(void *unused) {
    (void)unused;
    return 5;
}
static int end_thread(void *unused) { pthread_exit(unused); }
static int await_deaf(void *latch) {
    return (int)lcr_latch_await_uninterruptibly(latch, LCR_NEVER);
}

static int sleep_for_ever(void *status) {
    *(lcr_status *)status = lcr_sleep_until(LCR_NEVER);
    return lcr_interrupt_pending();
}

TEST(deadlines_saturate) {
    CHECK(lcr_deadline_is_never(lcr_deadline_after(INT64_MAX)));
    CHECK(lcr_deadline_passed(lcr_deadline_after(INT64_MIN)));
    CHECK_EQUAL(lcr_deadline_remaining((lcr_deadline){1}), 0);
    CHECK_EQUAL(lcr_deadline_remaining((lcr_deadline){INT64_MIN}), 0);
    CHECK_EQUAL(lcr_deadline_poll_timeout(LCR_NEVER), -1);
    CHECK_EQUAL(lcr_deadline_poll_timeout(LCR_NO_WAIT), 0);
    CHECK_EQUAL(lcr_deadline_poll_timeout((lcr_deadline){INT64_MAX - 1}), INT_MAX);
}

TEST(a_foreign_thread_has_a_status) {
    CHECK(!lcr_interrupt_pending());
    lcr_thread_interrupt(lcr_thread_self());
    CHECK(lcr_interrupt_pending());
    CHECK_EQUAL(lcr_sleep_until(LCR_NEVER), LCR_INTERRUPTED);
    CHECK(!lcr_interrupt_clear());
    CHECK_EQUAL(lcr_thread_join(lcr_thread_self(), LCR_NEVER), LCR_INVALID);
}

TEST(an_interrupt_ends_a_sleep_and_is_cleared) {
    lcr_status status = LCR_OK;
    lcr_thread *const thread = start(NULL, sleep_for_ever, &status);
    CHECK_EQUAL(lcr_thread_join(thread, lcr_deadline_after(LCR_MILLISECOND)), LCR_TIMED_OUT);
    lcr_thread_interrupt(thread);
    CHECK_EQUAL(lcr_thread_join(thread, LCR_NEVER), LCR_OK);
    lcr_thread_interrupt(thread);
    CHECK_EQUAL(finish(thread), 0);
    CHECK_EQUAL(status, LCR_INTERRUPTED);
}

TEST(a_shield_keeps_the_interrupt_for_later) {
    const int64_t began = lcr_now();
    lcr_interrupt_restore();
    lcr_sleep_uninterruptibly(2 * LCR_MILLISECOND);
    CHECK(lcr_now() - began >= 2 * LCR_MILLISECOND);
    CHECK_EQUAL(lcr_checkpoint(), LCR_INTERRUPTED);
}

static void ignore_signal(int number) { (void)number; }

typedef struct signaller {
    pthread_t victim;
    lcr_latch stop;
} signaller;

static int send_signals(void *argument) {
    signaller *const self = argument;
    do {
        pthread_kill(self->victim, SIGUSR1);
    } while (lcr_latch_await(&self->stop, lcr_deadline_after(LCR_MILLISECOND)) != LCR_OK);
    return 0;
}

TEST(signals_do_not_shorten_a_sleep) {
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = ignore_signal}, NULL);
    signaller sender = {.victim = pthread_self()};
    lcr_latch_init(&sender.stop, 1);
    lcr_thread *const thread = start(NULL, send_signals, &sender);
    const lcr_deadline until = lcr_deadline_after(20 * LCR_MILLISECOND);
    const lcr_status status = lcr_sleep_until(until);
    const bool whole = lcr_deadline_passed(until);
    lcr_latch_count_down(&sender.stop);
    finish(thread);
    CHECK_EQUAL(status, LCR_OK);
    CHECK(whole);
}

static void write_event(void *event) { eventfd_write(*(const int *)event, 1); }

static int poll_until_woken(void *status) {
    int event = eventfd(0, EFD_CLOEXEC);
    lcr_watch watch;
    lcr_watch_begin(&watch, write_event, &event);
    poll(&(struct pollfd){.fd = event, .events = POLLIN}, 1,
         lcr_deadline_poll_timeout(lcr_watch_deadline(&watch, LCR_NEVER)));
    lcr_watch_end(&watch);
    *(lcr_status *)status = lcr_checkpoint();
    return close(event);
}

TEST(a_watch_wakes_poll) {
    lcr_status status = LCR_OK;
    lcr_thread *const thread = start(NULL, poll_until_woken, &status);
    CHECK_EQUAL(lcr_thread_join(thread, lcr_deadline_after(LCR_MILLISECOND)), LCR_TIMED_OUT);
    lcr_thread_interrupt(thread);
    finish(thread);
    CHECK_EQUAL(status, LCR_INTERRUPTED);

    status = LCR_OK;
    lcr_interrupt_restore();
    poll_until_woken(&status);
    CHECK_EQUAL(status, LCR_INTERRUPTED);

    lcr_token *const token = lcr_token_create(NULL, lcr_deadline_after(LCR_MILLISECOND));
    lcr_token_bind(token);
    poll_until_woken(&status);
    lcr_token_release(lcr_token_bind(NULL));
    CHECK_EQUAL(status, LCR_CANCELLED);
}

typedef struct heard {
    int calls, error;
    bool exits;
} heard;

static int hear(void *context, lcr_thread *thread, int error) {
    heard *const record = context;
    record->calls++;
    record->error = error;
    return record->exits ? end_thread(thread) : 1;
}

TEST(each_throw_reaches_one_handler_once_even_if_that_throws) {
    for (int variant = 0; variant < 8; variant++) {
        const bool body_exits = variant & 1, has_own = variant & 2;
        heard own = {.exits = variant & 4}, fallback = own;
        lcr_set_default_uncaught_handler(hear, &fallback);
        const lcr_thread_options options = {.on_uncaught = has_own ? hear : NULL,
                                            .uncaught_context = &own};
        const int error = finish(start(&options, body_exits ? end_thread : return_five, NULL));
        lcr_set_default_uncaught_handler(NULL, NULL);
        CHECK_EQUAL(error, body_exits ? LCR_EXITED : 5);
        CHECK_EQUAL(own.calls, has_own);
        CHECK_EQUAL(fallback.calls, !has_own);
        CHECK_EQUAL((has_own ? own : fallback).error, error);
    }
}

TEST(with_no_handler_a_throw_goes_to_stderr) {
    int ends[2];
    CHECK_EQUAL(pipe(ends), 0);
    const int original = dup(STDERR_FILENO);
    dup2(ends[1], STDERR_FILENO);
    finish(start(&(lcr_thread_options){.name = "indexer"}, return_five, NULL));
    dup2(original, STDERR_FILENO);
    close(original);
    close(ends[1]);
    char text[100] = "";
    CHECK(read(ends[0], text, sizeof text - 1) > 0);
    close(ends[0]);
    CHECK_TEXT(text, "lcr: uncaught error 5 in thread \"indexer\"\n");
}

TEST(a_failed_start_leaves_nothing_to_wait_for) {
    lcr_thread *thread = lcr_thread_self();
    CHECK_EQUAL(
        lcr_thread_start(&thread, &(lcr_thread_options){.stack_size = 1}, return_five, NULL),
        LCR_INVALID);
    CHECK(thread == NULL);
    CHECK_EQUAL(lcr_thread_start(&thread, NULL, NULL, NULL), LCR_INVALID);
    CHECK_EQUAL(lcr_await_normal_threads(LCR_NO_WAIT), LCR_OK);
}

static int start_child(void *child) {
    lcr_thread **const started = child;
    static lcr_status status;
    return (int)lcr_thread_start(started, NULL, sleep_for_ever, &status);
}

TEST(daemon_status_is_inherited_and_only_normal_threads_are_awaited) {
    for (lcr_daemon daemon = LCR_NORMAL; daemon <= LCR_DAEMON; daemon++) {
        lcr_thread *child = NULL;
        CHECK_EQUAL(finish(start(&(lcr_thread_options){.daemon = daemon}, start_child, &child)), 0);
        CHECK_EQUAL(lcr_thread_is_daemon(child), daemon == LCR_DAEMON);
        CHECK_EQUAL(lcr_await_normal_threads(LCR_NO_WAIT),
                    daemon == LCR_DAEMON ? LCR_OK : LCR_TIMED_OUT);
        lcr_thread_interrupt(child);
        CHECK_EQUAL(lcr_await_normal_threads(LCR_NEVER), LCR_OK);
        finish(child);
    }
}

static int join_other(void *thread) { return (int)lcr_thread_join(thread, LCR_NEVER); }

TEST(several_threads_may_join_one) {
    lcr_latch gate;
    lcr_latch_init(&gate, 1);
    lcr_thread *const thread = start(NULL, await_deaf, &gate);
    lcr_thread *const first = start(NULL, join_other, thread);
    lcr_thread *const second = start(NULL, join_other, thread);
    lcr_latch_count_down(&gate);
    CHECK_EQUAL(finish(first), 0);
    CHECK_EQUAL(finish(second), 0);
    CHECK_EQUAL(finish(thread), 0);
}

TEST(a_timed_run_passes_on_either_throw) {
    int error = 0;
    CHECK_EQUAL(lcr_timed_run(return_five, NULL, NULL, LCR_NEVER, &error), LCR_FAILED);
    CHECK_EQUAL(error, 5);
    CHECK_EQUAL(lcr_timed_run(end_thread, NULL, NULL, LCR_NEVER, &error), LCR_FAILED);
    CHECK_EQUAL(error, LCR_EXITED);
}

typedef struct stubborn {
    lcr_latch released, disposed;
    bool was_interrupted;
} stubborn;

static int outstay(void *argument) {
    stubborn *const self = argument;
    await_deaf(&self->released);
    self->was_interrupted = lcr_interrupt_pending();
    return 0;
}

static void dispose(void *argument) { lcr_latch_count_down(&((stubborn *)argument)->disposed); }

TEST(a_timed_run_leaves_a_deaf_task_behind) {
    static stubborn task;
    lcr_latch_init(&task.released, 1);
    lcr_latch_init(&task.disposed, 1);
    CHECK_EQUAL(lcr_timed_run(outstay, &task, dispose, lcr_deadline_after(LCR_MILLISECOND), NULL),
                LCR_TIMED_OUT);
    CHECK(!lcr_interrupt_pending());
    CHECK_EQUAL(lcr_latch_await(&task.disposed, LCR_NO_WAIT), LCR_TIMED_OUT);
    lcr_latch_count_down(&task.released);
    CHECK_EQUAL(lcr_latch_await(&task.disposed, LCR_NEVER), LCR_OK);
    CHECK(task.was_interrupted);
}
