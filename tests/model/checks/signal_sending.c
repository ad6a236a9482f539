/* Every way to send a signal, to a handler and to a thread that waits for it. */
#include "tests/model/kit/signals.h"

#include <sys/socket.h>

typedef void sender(int number);

static pthread_t receiver;
static _Atomic pid_t receiver_id;

static void by_kill(int number) { MUST(kill(getpid(), number) == 0); }

/* Nothing but the check is in the group, and SIGURG would be ignored by anything that was. */
static pid_t own_group(void) {
    MUST(getpgrp() == getpid() || setpgid(0, 0) == 0);
    return getpid();
}

static void by_kill_zero(int number) { MUST(own_group() == getpgrp() && kill(0, number) == 0); }
static void by_kill_group(int number) { MUST(kill(-own_group(), number) == 0); }
static void by_killpg(int number) { MUST(killpg(own_group(), number) == 0); }
static void by_sigqueue(int number) { MUST(sigqueue(getpid(), number, VALUE(7)) == 0); }
static void by_pthread_kill(int number) { MUST(pthread_kill(receiver, number) == 0); }
static void by_tgkill(int number) { MUST(tgkill(getpid(), receiver_id, number) == 0); }
static void by_tkill(int number) { MUST(syscall(SYS_tkill, receiver_id, number) == 0); }
static void by_raw_kill(int number) { MUST(syscall(SYS_kill, getpid(), number) == 0); }

static void by_pthread_sigqueue(int number) {
    MUST(pthread_sigqueue(receiver, number, VALUE(8)) == 0);
}

static void by_inline_tgkill(int number) {
    MUST(inline_syscall(SYS_tgkill, (long[6]){getpid(), receiver_id, number}) == 0);
}

static siginfo_t queued(int number) {
    siginfo_t info = {.si_signo = number, .si_code = SI_QUEUE};
    info.si_pid = getpid();
    info.si_uid = getuid();
    info.si_value = VALUE(9);
    return info;
}

static void by_rt_sigqueueinfo(int number) {
    const siginfo_t info = queued(number);
    MUST(syscall(SYS_rt_sigqueueinfo, getpid(), number, &info) == 0);
}

static void by_rt_tgsigqueueinfo(int number) {
    const siginfo_t info = queued(number);
    MUST(syscall(SYS_rt_tgsigqueueinfo, getpid(), receiver_id, number, &info) == 0);
}

static void by_pidfd(int number) {
    const long self = syscall(SYS_pidfd_open, getpid(), 0);
    MUST(self >= 0 && syscall(SYS_pidfd_send_signal, self, number, NULL, 0) == 0);
}

static void by_a_child(int number) {
    const pid_t parent = getpid();
    const pid_t child = fork();
    if (child == 0) {
        _exit(sigqueue(parent, number, VALUE(10)));
    }
    MUST(reap(child) == 0);
}

static void by_ready_input(int number) {
    int ends[2];
    MUST(pipe(ends) == 0 && fcntl(ends[0], F_SETOWN, getpid()) == 0);
    MUST(fcntl(ends[0], F_SETSIG, number) == 0 && fcntl(ends[0], F_SETFL, O_ASYNC) == 0);
    MUST(write(ends[1], "x", 1) == 1 && fcntl(ends[0], F_SETFL, 0) == 0);
}

static void introduce(void) {
    thread_role = "receiver";
    receiver_id = gettid();
    sem_post(&ready);
}

static void *take(void *unused) {
    introduce();
    see_taken(SIGURG);
    return unused;
}

static void *suspend(void *unused) {
    introduce();
    SEE(sigsuspend(ONLY(0)));
    return unused;
}

static void post_go(int number) {
    (void)number;
    sem_post(&go);
}

static void *wait_for_the_handler(void *unused) {
    unblock(SIGURG);
    introduce();
    await(&go);
    return unused;
}

static void send_to(thread_body *body, sender *send) {
    receiver = start(body, NULL);
    await(&ready);
    nap();
    send(SIGURG);
    finish(receiver);
}

static void try_sender(sender *send) {
    record(SIGURG, 0);
    block(SIGURG);
    send_to(take, send);
    send_to(suspend, send);
    see_recorded();
    handle(SIGURG, post_go, SA_RESTART);
    send_to(wait_for_the_handler, send);
    see_masks();
}

#define SENDER(way) \
    MODEL_CHECK(sent_##way) { try_sender(way); }

SENDER(by_kill)
SENDER(by_kill_zero)
SENDER(by_kill_group)
SENDER(by_killpg)
SENDER(by_sigqueue)
SENDER(by_pthread_kill)
SENDER(by_pthread_sigqueue)
SENDER(by_tgkill)
SENDER(by_tkill)
SENDER(by_raw_kill)
SENDER(by_inline_tgkill)
SENDER(by_rt_sigqueueinfo)
SENDER(by_rt_tgsigqueueinfo)
SENDER(by_pidfd)
SENDER(by_a_child)
SENDER(by_ready_input)

MODEL_CHECK(a_signal_to_oneself_is_handled_before_the_call_returns) {
    sender *const ways[] = {by_kill,   by_sigqueue, by_pthread_kill,  by_pthread_sigqueue,
                            by_tgkill, by_raw_kill, by_inline_tgkill, by_pidfd};
    receiver = pthread_self();
    receiver_id = gettid();
    record(SIGUSR1, 0);
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        ways[i](SIGUSR1);
        see_recorded();
    }
    SEE(raise(SIGUSR1));
    see_recorded();
}

static void *raise_here(void *unused) {
    thread_role = "raiser";
    raise(SIGUSR1);
    see_recorded();
    return unused;
}

MODEL_CHECK(raise_signals_the_calling_thread) {
    record(SIGUSR1, 0);
    on_a_thread(raise_here, NULL);
}

MODEL_CHECK(signal_zero_only_probes) {
    const pthread_t thread = start(stand_by, NULL);
    SEE(pthread_kill(thread, 0));
    SEE(kill(getpid(), 0));
    SEE(sigqueue(getpid(), 0, VALUE(1)));
    SEE(tgkill(getpid(), gettid(), 0));
    sem_post(&go);
    finish(thread);
    see_masks();
}

MODEL_CHECK(invalid_signals_are_refused) {
    const pthread_t thread = start(stand_by, NULL);
    SEE(pthread_kill(thread, 65));
    SEE(pthread_kill(thread, -1));
    SEE(pthread_kill(thread, 32));
    SEE(pthread_sigqueue(thread, 65, VALUE(0)));
    SEE(kill(getpid(), 65));
    SEE(raise(1000));
    SEE(sigqueue(getpid(), -2, VALUE(0)));
    SEE(tgkill(getpid(), 0, 0));
    sem_post(&go);
    finish(thread);
}

static void *note_id(void *unused) {
    receiver_id = gettid();
    return unused;
}

MODEL_CHECK(a_joined_thread_leaves_the_kernel) {
    on_a_thread(note_id, NULL);
    while (tgkill(getpid(), receiver_id, 0) == 0) {
        nap();
    }
    HOLDS(errno == ESRCH);
}

MODEL_CHECK(a_broken_pipe_signals_the_writer) {
    int ends[2];
    record(SIGPIPE, 0);
    MUST(pipe(ends) == 0 && close(ends[0]) == 0);
    SEE(write(ends[1], "x", 1));
    see_recorded();
    block(SIGPIPE);
    SEE(write(ends[1], "x", 1));
    see_masks();
    see_taken(SIGPIPE);
}

MODEL_CHECK(a_broken_socket_signals_unless_told_not_to) {
    int ends[2];
    record(SIGPIPE, 0);
    MUST(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0 && close(ends[0]) == 0);
    SEE(send(ends[1], "x", 1, MSG_NOSIGNAL));
    see_recorded();
    SEE(send(ends[1], "x", 1, 0));
    see_recorded();
}

static void *write_more(void *end) {
    thread_role = "writer";
    SEE(write(*(int *)end, "x", 1));
    see_recorded();
    return NULL;
}

MODEL_CHECK(closing_a_pipe_signals_its_blocked_writer) {
    int ends[2];
    record(SIGPIPE, 0);
    MUST(pipe(ends) == 0);
    fill(ends[1]);
    const pthread_t writer = start(write_more, &ends[1]);
    nap();
    close(ends[0]);
    finish(writer);
}

static void *spin_until_recorded(void *unused) {
    thread_role = "spinner";
    sem_post(&ready);
    while (recorded_count() == 0) {
    }
    return unused;
}

MODEL_CHECK(a_signal_reaches_a_thread_that_makes_no_call) {
    record(SIGUSR1, 0);
    const pthread_t thread = start(spin_until_recorded, NULL);
    await(&ready);
    pthread_kill(thread, SIGUSR1);
    finish(thread);
    see_recorded();
}

MODEL_CHECK(a_signal_reaches_a_thread_that_has_not_yet_run) {
    record(SIGUSR1, 0);
    const pthread_t thread = start(stand_by, NULL);
    pthread_kill(thread, SIGUSR1);
    await_recorded(1);
    sem_post(&go);
    finish(thread);
    SEE(recorded_count());
}

static void *take_one(void *unused) {
    int number = 0;
    MUST(sigwait(ONLY(SIGRTMIN), &number) == 0);
    sem_post(&ready);
    return unused;
}

MODEL_CHECK(each_signal_to_the_process_wakes_one_waiter) {
    pthread_t threads[3];
    block(SIGRTMIN);
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        threads[i] = start(take_one, NULL);
    }
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        kill(getpid(), SIGRTMIN);
        await(&ready);
        nap();
        SEE(sem_trywait(&ready));
    }
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        finish(threads[i]);
    }
}

static void *sleep_through(void *unused) {
    sem_post(&ready);
    SEE(nanosleep(SPAN(3 * BRIEF), NULL));
    return unused;
}

MODEL_CHECK(ignored_and_blocked_signals_interrupt_nothing) {
    handle(SIGUSR1, SIG_IGN, 0);
    record(SIGUSR2, 0);
    block(SIGUSR2);
    const pthread_t thread = start(sleep_through, NULL);
    await(&ready);
    nap();
    pthread_kill(thread, SIGUSR1);
    pthread_kill(thread, SIGUSR2);
    pthread_kill(thread, SIGWINCH);
    pthread_kill(thread, SIGCHLD);
    finish(thread);
    see_recorded();
}
