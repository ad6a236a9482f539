/* What is pending, for whom, how often and in what order; and the calls that take signals. */
#include "tests/model/kit/signals.h"

#include <sys/epoll.h>
#include <sys/resource.h>
#include <sys/signalfd.h>

static bool can_be_caught(int number) {
    return number != SIGKILL && number != SIGSTOP && (number < 32 || number >= SIGRTMIN);
}

static sigset_t block_all(void) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    return all;
}

static void take_all(void) {
    const sigset_t all = block_all();
    for (siginfo_t info; sigtimedwait(&all, &info, SPAN(0)) > 0;) {
        see_info(&info);
    }
    HOLDS(errno == EAGAIN);
}

MODEL_CHECK(every_signal_can_be_caught) {
    for (int number = 1; number <= SIGRTMAX; number++) {
        if (can_be_caught(number)) {
            record(number, 0);
            raise(number);
            kill(getpid(), number);
            see_recorded();
        }
    }
}

MODEL_CHECK(every_signal_can_be_blocked_and_taken) {
    for (int number = 1; number <= SIGRTMAX; number++) {
        if (can_be_caught(number)) {
            block(number);
            raise(number);
            see_masks();
            see_taken(number);
            sigqueue(getpid(), number, VALUE(number));
            see_taken(number);
            unblock(number);
        }
    }
}

MODEL_CHECK(every_signal_can_be_ignored) {
    for (int number = 1; number <= SIGRTMAX; number++) {
        if (can_be_caught(number)) {
            handle(number, SIG_IGN, 0);
            raise(number);
            MUST(signal(number, SIG_DFL) == SIG_IGN);
        }
    }
    see_masks();
}

MODEL_CHECK(every_signal_reaches_another_thread) {
    const pthread_t thread = start(stand_by, NULL);
    await(&ready);
    for (int number = 1, sent = 0; number <= SIGRTMAX; number++) {
        if (can_be_caught(number)) {
            record(number, 0);
            pthread_kill(thread, number);
            for (sent++; recorded_count() < sent;) {
                rest(20 * MICROSECOND);
            }
        }
    }
    sem_post(&go);
    finish(thread);
    SEE(recorded_count());
}

MODEL_CHECK(every_signal_can_be_read_from_a_descriptor) {
    const sigset_t all = block_all();
    const int source = signalfd(-1, &all, SFD_NONBLOCK);
    for (int number = 1; number <= SIGRTMAX; number++) {
        struct signalfd_siginfo info = {0};
        if (can_be_caught(number)) {
            raise(number);
            const ssize_t size = read(source, &info, sizeof info);
            note("%zd bytes of signal %u, code %d", size, info.ssi_signo, info.ssi_code);
        }
    }
}

PROGRAM_CHECK(a_program_starts_with_its_parents_actions_and_mask) {
    for (int number = 1; number <= SIGRTMAX; number++) {
        struct sigaction action = {0};
        const int result = sigaction(number, NULL, &action);
        note("%d: %d, %s, flags %x", number, result,
             action.sa_handler == SIG_DFL   ? "default"
             : action.sa_handler == SIG_IGN ? "ignored"
                                            : "handled",
             action.sa_flags);
    }
    see_masks();
}

MODEL_CHECK(standard_signals_merge_and_keep_the_first_value) {
    block(SIGUSR1);
    for (int i = 1; i <= 3; i++) {
        sigqueue(getpid(), SIGUSR1, VALUE(i));
    }
    take_all();
}

MODEL_CHECK(real_time_signals_queue_in_order) {
    record(SIGRTMIN, 0);
    block(SIGRTMIN);
    for (int i = 1; i <= 40; i++) {
        sigqueue(getpid(), SIGRTMIN, VALUE(i));
    }
    unblock(SIGRTMIN);
    see_recorded();
}

MODEL_CHECK(low_numbers_and_faults_are_taken_first) {
    const int numbers[] = {SIGRTMAX, SIGTERM, SIGRTMIN + 1, SIGSEGV, SIGHUP, SIGRTMIN};
    block_all();
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        kill(getpid(), numbers[i]);
    }
    take_all();
}

MODEL_CHECK(a_threads_signals_are_taken_before_those_of_the_process) {
    block_all();
    sigqueue(getpid(), SIGUSR1, VALUE(1));
    sigqueue(getpid(), SIGHUP, VALUE(2));
    pthread_sigqueue(pthread_self(), SIGUSR1, VALUE(3));
    pthread_sigqueue(pthread_self(), SIGRTMIN, VALUE(4));
    take_all();
}

MODEL_CHECK(signals_that_are_unblocked_together_nest) {
    const int numbers[] = {SIGUSR2, SIGRTMIN, SIGUSR1, SIGRTMIN};
    block_all();
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        record(numbers[i], 0);
        raise(numbers[i]);
    }
    pthread_sigmask(SIG_SETMASK, ONLY(0), NULL);
    see_recorded();
}

static void *take_all_later(void *unused) {
    stand_by(NULL);
    see_masks();
    take_all();
    return unused;
}

MODEL_CHECK(a_thread_has_a_queue_of_its_own) {
    block_all();
    const pthread_t thread = start(take_all_later, NULL);
    await(&ready);
    for (int i = 0; i < 3; i++) {
        pthread_sigqueue(thread, SIGRTMIN + 1, VALUE(i));
        pthread_kill(thread, SIGUSR1);
    }
    raise(SIGUSR2);
    kill(getpid(), SIGHUP);
    see_masks();
    sem_post(&go);
    finish(thread);
    take_all();
}

MODEL_CHECK(a_threads_pending_signals_end_with_it) {
    block(SIGUSR1);
    const pthread_t thread = start(stand_by, NULL);
    await(&ready);
    pthread_kill(thread, SIGUSR1);
    sem_post(&go);
    finish(thread);
    see_masks();
    unblock(SIGUSR1);
}

static void *unblock_it(void *unused) {
    thread_role = "latecomer";
    unblock(SIGUSR1);
    see_recorded();
    return unused;
}

MODEL_CHECK(a_signal_to_the_process_waits_for_a_thread_that_accepts_it) {
    record(SIGUSR1, 0);
    block(SIGUSR1);
    kill(getpid(), SIGUSR1);
    on_a_thread(unblock_it, NULL);
    see_masks();
}

MODEL_CHECK(ignoring_a_signal_discards_it_in_every_thread) {
    block(SIGUSR1);
    block(SIGWINCH);
    const pthread_t thread = start(take_all_later, NULL);
    await(&ready);
    pthread_kill(thread, SIGUSR1);
    pthread_kill(thread, SIGWINCH);
    kill(getpid(), SIGUSR1);
    handle(SIGUSR1, SIG_IGN, 0);
    handle(SIGWINCH, SIG_DFL, 0);
    see_masks();
    sem_post(&go);
    finish(thread);
}

MODEL_CHECK(a_blocked_signal_stays_pending_although_it_is_ignored) {
    handle(SIGUSR1, SIG_IGN, 0);
    block_all();
    raise(SIGUSR1);
    kill(getpid(), SIGWINCH);
    take_all();
}

MODEL_CHECK(continuing_discards_a_pending_stop) {
    block_all();
    raise(SIGTSTP);
    raise(SIGCONT);
    see_masks();
    raise(SIGTTIN);
    take_all();
}

MODEL_CHECK(a_full_queue_refuses_more) {
    block(SIGRTMIN);
    MUST(setrlimit(RLIMIT_SIGPENDING, &(struct rlimit){0, 0}) == 0);
    SEE(sigqueue(getpid(), SIGRTMIN, VALUE(1)));
    SEE(pthread_sigqueue(pthread_self(), SIGRTMIN, VALUE(2)));
}

MODEL_CHECK(sigtimedwait_times_out_or_refuses) {
    block(SIGUSR1);
    const int64_t before = now(CLOCK_MONOTONIC);
    SEE(sigtimedwait(ONLY(SIGUSR1), NULL, SPAN(BRIEF)));
    HOLDS(now(CLOCK_MONOTONIC) - before >= BRIEF);
    SEE(sigtimedwait(ONLY(SIGUSR1), NULL, &(struct timespec){0, SECOND}));
    SEE(sigtimedwait(ONLY(SIGUSR1), NULL, &(struct timespec){-1, 0}));
}

MODEL_CHECK(a_signal_that_is_taken_runs_no_handler) {
    int number = 0;
    record(SIGUSR1, 0);
    block(SIGUSR1);
    raise(SIGUSR1);
    SEE(sigwait(ONLY(SIGUSR1), &number));
    SEE(number);
    unblock(SIGUSR1);
    see_recorded();
}

MODEL_CHECK(a_signal_descriptor_gives_several_records_at_once) {
    struct signalfd_siginfo records[4];
    block(SIGRTMIN);
    const int source = signalfd(-1, ONLY(SIGRTMIN), SFD_NONBLOCK);
    SEE(read(source, records, sizeof records));
    for (int i = 0; i < 3; i++) {
        sigqueue(getpid(), SIGRTMIN, VALUE(i + 5));
    }
    SEE(read(source, records, 8));
    HOLDS(read(source, records, sizeof records) == 3 * sizeof records[0]);
    for (int i = 0; i < 3; i++) {
        note("code %d, value %d, own %d", records[i].ssi_code, records[i].ssi_int,
             records[i].ssi_pid == (uint32_t)getpid());
    }
}

MODEL_CHECK(a_signal_descriptor_takes_a_new_mask) {
    block_all();
    struct pollfd watch = {signalfd(-1, ONLY(SIGUSR1), 0), POLLIN, 0};
    raise(SIGUSR2);
    SEE(poll(&watch, 1, 0));
    HOLDS(signalfd(watch.fd, ONLY(SIGUSR2), 0) == watch.fd);
    SEE(poll(&watch, 1, 0));
}

static void *watch_signals(void *unused) {
    struct epoll_event event = {.events = EPOLLIN};
    const int poller = epoll_create1(0);
    MUST(epoll_ctl(poller, EPOLL_CTL_ADD, signalfd(-1, ONLY(SIGUSR1), 0), &event) == 0);
    SEE(epoll_wait(poller, &event, 1, 0));
    sem_post(&ready);
    SEE(epoll_wait(poller, &event, 1, -1));
    see_masks();
    return unused;
}

MODEL_CHECK(a_signal_descriptor_shows_the_signals_of_the_thread_that_polls) {
    block(SIGUSR1);
    raise(SIGUSR1);
    const pthread_t thread = start(watch_signals, NULL);
    await(&ready);
    nap();
    pthread_kill(thread, SIGUSR1);
    finish(thread);
}

static void post_go(int number) {
    (void)number;
    sem_post(&go);
}

static void await_go(int number) {
    (void)number;
    await(&go);
}

static void *send_two(void *unused) {
    nap();
    kill(getpid(), SIGUSR1);
    kill(getpid(), SIGUSR2);
    return unused;
}

static void *accept_the_second(void *unused) {
    unblock(SIGUSR2);
    await(&ready);
    return unused;
}

MODEL_CHECK(a_signal_to_the_process_moves_on_if_its_thread_blocks_it_first) {
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = await_go, .sa_mask = set_of(SIGUSR2)},
              NULL);
    handle(SIGUSR2, post_go, 0);
    block(SIGUSR1);
    block(SIGUSR2);
    const pthread_t threads[] = {start(accept_the_second, NULL), start(send_two, NULL)};
    SEE(sigsuspend(ONLY(0)));
    finish(threads[1]);
    sem_post(&ready);
    finish(threads[0]);
}
