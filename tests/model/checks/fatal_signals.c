/* Programs that a signal ends. The model must not save them. */
#include "tests/model/kit/signals.h"

#include <sys/mman.h>

static void crash(void) {
    *(volatile char *)mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) = 1;
}

FATAL_CHECK(an_alarm_without_a_handler, SIGALRM) {
    ualarm(1000, 0);
    rest(LONG);
}

FATAL_CHECK(a_timer_without_a_handler, SIGALRM) {
    timer_t timer;
    MUST(timer_create(CLOCK_MONOTONIC, NULL, &timer) == 0);
    timer_settime(timer, 0, &(struct itimerspec){.it_value = span(BRIEF)}, NULL);
    await(&go);
}

FATAL_CHECK(a_signal_to_a_waiting_thread, SIGUSR1) {
    const pthread_t thread = start(stand_by, NULL);
    nap();
    pthread_kill(thread, SIGUSR1);
    finish(thread);
}

FATAL_CHECK(a_pending_signal_that_is_unblocked, SIGUSR2) {
    block(SIGUSR2);
    kill(getpid(), SIGUSR2);
    unblock(SIGUSR2);
}

FATAL_CHECK(a_bad_system_call_signal, SIGSYS) { raise(SIGSYS); }

FATAL_CHECK(a_second_signal_after_a_reset, SIGUSR1) {
    record(SIGUSR1, SA_RESETHAND);
    raise(SIGUSR1);
    raise(SIGUSR1);
}

FATAL_CHECK(a_write_to_a_broken_pipe, SIGPIPE) {
    int ends[2];
    handle(SIGPIPE, SIG_DFL, 0);
    MUST(pipe(ends) == 0 && close(ends[0]) == 0);
    SEE(write(ends[1], "x", 1));
}

FATAL_CHECK(a_fault_that_is_blocked, SIGSEGV) {
    record(SIGSEGV, 0);
    block(SIGSEGV);
    crash();
}

FATAL_CHECK(a_fault_that_is_ignored, SIGSEGV) {
    handle(SIGSEGV, SIG_IGN, 0);
    crash();
}

static void pass_on(int number) {
    handle(number, SIG_DFL, 0);
    raise(number);
}

FATAL_CHECK(a_crash_handler_that_raises_again, SIGSEGV) {
    handle(SIGSEGV, pass_on, 0);
    crash();
}

FATAL_CHECK(an_abort_whose_handler_returns, SIGABRT) {
    record(SIGABRT, 0);
    abort();
}
