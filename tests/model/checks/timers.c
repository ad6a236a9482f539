/* Alarms, interval timers, POSIX timers and timer descriptors. */
#include "tests/model/kit/signals.h"

#include <sys/epoll.h>
#include <sys/time.h>
#include <sys/timerfd.h>

#define ONCE(length) (&(struct itimerspec){.it_value = span(length)})
#define EVERY(length) (&(struct itimerspec){span(length), span(length)})

static timer_t make_timer(clockid_t clock, int way, int number, int value) {
    struct sigevent event = {
        .sigev_notify = way, .sigev_signo = number, .sigev_value = VALUE(value)};
    event._sigev_un._tid = way == SIGEV_THREAD_ID ? gettid() : 0;
    timer_t timer;
    MUST(timer_create(clock, &event, &timer) == 0);
    return timer;
}

static void see_setting(struct itimerspec setting) {
    note("%ld hundred seconds left, then every %ld ns", hundreds(nanoseconds(setting.it_value)),
         (long)nanoseconds(setting.it_interval));
}

static void see_timer(timer_t timer) {
    struct itimerspec setting;
    MUST(timer_gettime(timer, &setting) == 0);
    see_setting(setting);
}

MODEL_CHECK(an_alarm_tells_what_was_left_of_the_last) {
    SEE(alarm(LONG_SECONDS));
    SEE(hundreds(alarm(2 * LONG_SECONDS) * SECOND));
    SEE(hundreds(syscall(SYS_alarm, 0) * SECOND));
    SEE(alarm(0));
}

MODEL_CHECK(an_alarm_is_the_real_interval_timer) {
    struct itimerval setting;
    alarm(LONG_SECONDS);
    getitimer(ITIMER_REAL, &setting);
    SEE(hundreds(setting.it_value.tv_sec * SECOND));
    setitimer(ITIMER_REAL, &(struct itimerval){{7, 0}, {300, 0}}, NULL);
    getitimer(ITIMER_REAL, &setting);
    SEE(setting.it_interval.tv_sec);
    SEE(hundreds(alarm(0) * SECOND));
    getitimer(ITIMER_REAL, &setting);
    SEE(setting.it_interval.tv_sec + setting.it_value.tv_sec);
}

MODEL_CHECK(an_alarm_comes_from_the_kernel_and_not_early) {
    record(SIGALRM, 0);
    block(SIGALRM);
    const int64_t before = now(CLOCK_MONOTONIC);
    ualarm(2000, 0);
    SEE(sigsuspend(ONLY(0)));
    HOLDS(now(CLOCK_MONOTONIC) - before >= BRIEF);
    see_recorded();
}

MODEL_CHECK(a_repeating_alarm_ends_a_sleep) {
    record(SIGALRM, SA_RESTART);
    ualarm(1000, 1000);
    HOLDS(sleep(LONG_SECONDS) > 0);
    await_recorded(3);
    ualarm(0, 0);
}

static void *accept_alarm(void *unused) {
    thread_role = "the only taker";
    sigsuspend(ONLY(0));
    return unused;
}

MODEL_CHECK(an_alarm_goes_to_the_thread_that_accepts_it) {
    record(SIGALRM, 0);
    block(SIGALRM);
    ualarm(1000, 0);
    on_a_thread(accept_alarm, NULL);
    see_recorded();
}

static void *set_alarm(void *unused) {
    ualarm(2000, 0);
    return unused;
}

MODEL_CHECK(an_alarm_outlives_the_thread_that_set_it) {
    block(SIGALRM);
    on_a_thread(set_alarm, NULL);
    see_taken(SIGALRM);
}

MODEL_CHECK(blocked_alarms_merge) {
    block(SIGALRM);
    ualarm(200, 200);
    while (pending_now() == 0) {
        nap();
    }
    nap();
    ualarm(0, 0);
    see_taken(SIGALRM);
    see_masks();
}

MODEL_CHECK(invalid_interval_timers_are_refused) {
    SEE(setitimer(7, &(struct itimerval){0}, NULL));
    SEE(getitimer(7, &(struct itimerval){0}));
    SEE(setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 1000000}}, NULL));
    SEE(setitimer(ITIMER_REAL, &(struct itimerval){.it_interval = {-1, 0}}, NULL));
}

static void work_until_recorded(void) {
    while (recorded_count() == 0) {
        for (volatile int i = 0; i < 100000; i++) {
        }
        pending_now();
    }
    see_recorded();
}

MODEL_CHECK(a_profiling_timer_counts_work) {
    record(SIGPROF, 0);
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {0, 100}}, NULL);
    work_until_recorded();
}

MODEL_CHECK(a_virtual_timer_counts_work) {
    record(SIGVTALRM, 0);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value = {0, 100}}, NULL);
    work_until_recorded();
}

MODEL_CHECK(a_timer_on_processor_time_counts_work) {
    record(SIGUSR1, 0);
    timer_settime(make_timer(CLOCK_THREAD_CPUTIME_ID, SIGEV_SIGNAL, SIGUSR1, 3), 0,
                  ONCE(100 * MICROSECOND), NULL);
    work_until_recorded();
}

MODEL_CHECK(a_timer_signals_on_every_clock) {
    const clockid_t ids[] = {CLOCK_REALTIME, CLOCK_MONOTONIC, CLOCK_BOOTTIME, CLOCK_TAI};
    block(SIGUSR1);
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        const timer_t timer = make_timer(ids[i], SIGEV_SIGNAL, SIGUSR1, (int)i);
        const int64_t until = now(ids[i]) + MILLISECOND;
        timer_settime(timer, TIMER_ABSTIME, ONCE(until), NULL);
        see_taken(SIGUSR1);
        HOLDS(now(ids[i]) >= until);
        see_timer(timer);
        SEE(timer_delete(timer));
    }
}

MODEL_CHECK(a_timer_without_an_event_rings_the_alarm) {
    timer_t timer;
    siginfo_t info;
    block(SIGALRM);
    SEE(timer_create(CLOCK_MONOTONIC, NULL, &timer));
    timer_settime(timer, 0, ONCE(MILLISECOND), NULL);
    SEE(sigwaitinfo(ONLY(SIGALRM), &info));
    SEE(info.si_code);
    SEE(info.si_overrun);
}

MODEL_CHECK(a_silent_timer_runs_down) {
    const timer_t timer = make_timer(CLOCK_MONOTONIC, SIGEV_NONE, 0, 0);
    see_timer(timer);
    timer_settime(timer, 0, ONCE(MILLISECOND), NULL);
    rest(BRIEF);
    see_timer(timer);
    timer_settime(timer, 0, EVERY(MILLISECOND), NULL);
    rest(BRIEF);
    see_timer(timer);
}

static void *own_a_timer(void *unused) {
    block(SIGUSR1);
    timer_settime(make_timer(CLOCK_MONOTONIC, SIGEV_THREAD_ID, SIGUSR1, 5), 0, ONCE(BRIEF), NULL);
    see_taken(SIGUSR1);
    return unused;
}

MODEL_CHECK(a_timer_signals_one_thread) {
    record(SIGUSR1, 0);
    on_a_thread(own_a_timer, NULL);
    see_recorded();
}

MODEL_CHECK(a_timer_gives_back_its_last_setting) {
    struct itimerspec old;
    const timer_t timer = make_timer(CLOCK_REALTIME, SIGEV_SIGNAL, SIGUSR1, 0);
    timer_settime(timer, 0, EVERY(LONG), &old);
    see_setting(old);
    timer_settime(timer, TIMER_ABSTIME, ONCE(now(CLOCK_REALTIME) + 250 * SECOND), &old);
    see_setting(old);
    timer_settime(timer, 0, ONCE(0), &old);
    see_setting(old);
    see_timer(timer);
}

MODEL_CHECK(a_time_in_the_past_expires_at_once) {
    block(SIGUSR1);
    timer_settime(make_timer(CLOCK_REALTIME, SIGEV_SIGNAL, SIGUSR1, 1), TIMER_ABSTIME, ONCE(1),
                  NULL);
    see_taken(SIGUSR1);
}

MODEL_CHECK(a_blocked_timer_counts_overruns) {
    siginfo_t info;
    block(SIGRTMIN);
    const timer_t timer = make_timer(CLOCK_MONOTONIC, SIGEV_SIGNAL, SIGRTMIN, 0);
    timer_settime(timer, 0, EVERY(MILLISECOND), NULL);
    rest(6 * MILLISECOND);
    MUST(sigwaitinfo(ONLY(SIGRTMIN), &info) == SIGRTMIN);
    HOLDS(info.si_overrun >= 4);
    HOLDS(timer_getoverrun(timer) == info.si_overrun);
    timer_delete(timer);
}

MODEL_CHECK(a_periodic_timer_from_the_past_has_overrun) {
    siginfo_t info;
    block(SIGRTMIN);
    const timer_t timer = make_timer(CLOCK_REALTIME, SIGEV_SIGNAL, SIGRTMIN, 0);
    const struct itimerspec setting = {span(LONG), from_now(CLOCK_REALTIME, -7 * LONG / 2)};
    timer_settime(timer, TIMER_ABSTIME, &setting, NULL);
    SEE(sigwaitinfo(ONLY(SIGRTMIN), &info));
    SEE(info.si_overrun);
    SEE(timer_getoverrun(timer));
    see_timer(timer);
    see_masks();
    timer_delete(timer);
}

MODEL_CHECK(two_timers_queue_the_same_standard_signal) {
    block(SIGUSR1);
    for (int i = 0; i < 2; i++) {
        const timer_t timer = make_timer(CLOCK_MONOTONIC, SIGEV_SIGNAL, SIGUSR1, i);
        timer_settime(timer, 0, ONCE(1), NULL);
        for (struct itimerspec left = *ONCE(1); nanoseconds(left.it_value) > 0; nap()) {
            timer_gettime(timer, &left);
        }
    }
    SEE(sigtimedwait(ONLY(SIGUSR1), NULL, SPAN(0)));
    SEE(sigtimedwait(ONLY(SIGUSR1), NULL, SPAN(0)));
}

MODEL_CHECK(a_deleted_timer_is_gone) {
    const timer_t timer = make_timer(CLOCK_MONOTONIC, SIGEV_SIGNAL, SIGUSR1, 0);
    timer_settime(timer, 0, ONCE(LONG), NULL);
    SEE(timer_delete(timer));
    SEE(syscall(SYS_timer_gettime, timer, ONCE(0)));
    SEE(syscall(SYS_timer_getoverrun, timer));
    SEE(syscall(SYS_timer_delete, timer));
}

MODEL_CHECK(invalid_timers_are_refused) {
    timer_t timer = make_timer(CLOCK_MONOTONIC, SIGEV_NONE, 0, 0);
    SEE(timer_settime(timer, 0, &(struct itimerspec){.it_value = {0, SECOND}}, NULL));
    SEE(timer_settime(timer, 0, &(struct itimerspec){{-1, 0}, {1, 0}}, NULL));
    SEE(timer_create(99, NULL, &timer));
    SEE(timer_create(CLOCK_MONOTONIC_RAW, NULL, &timer));
    SEE(timer_create(CLOCK_MONOTONIC, &(struct sigevent){.sigev_notify = 77}, &timer));
    SEE(timer_create(CLOCK_MONOTONIC, &(struct sigevent){.sigev_signo = 65}, &timer));
    struct sigevent nobody = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = SIGUSR1};
    SEE(timer_create(CLOCK_MONOTONIC, &nobody, &timer));
}

MODEL_CHECK(a_program_has_hundreds_of_timers) {
    enum { COUNT = 300 };
    long sum = 0;
    block(SIGRTMIN);
    for (int i = 0; i < COUNT; i++) {
        timer_settime(make_timer(CLOCK_MONOTONIC, SIGEV_SIGNAL, SIGRTMIN, i), 0, ONCE(BRIEF), NULL);
    }
    for (int i = 0; i < COUNT; i++) {
        siginfo_t info;
        MUST(sigwaitinfo(ONLY(SIGRTMIN), &info) == SIGRTMIN);
        sum += info.si_value.sival_int;
    }
    SEE(sum);
}

static long expirations(int timer) {
    uint64_t count = 0;
    return read(timer, &count, sizeof count) < 0 ? -1 : (long)count;
}

MODEL_CHECK(a_timer_descriptor_expires_on_every_clock) {
    const clockid_t ids[] = {CLOCK_REALTIME, CLOCK_MONOTONIC, CLOCK_BOOTTIME};
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        const int timer = timerfd_create(ids[i], 0);
        const int64_t until = now(ids[i]) + MILLISECOND;
        SEE(timerfd_settime(timer, TFD_TIMER_ABSTIME, ONCE(until), NULL));
        SEE(expirations(timer));
        HOLDS(now(ids[i]) >= until);
        close(timer);
    }
}

MODEL_CHECK(a_timer_descriptor_counts_periods) {
    struct itimerspec setting = {span(LONG), from_now(CLOCK_REALTIME, -5 * LONG / 2)};
    const int timer = timerfd_create(CLOCK_REALTIME, 0);
    timerfd_settime(timer, TFD_TIMER_ABSTIME, &setting, NULL);
    SEE(expirations(timer));
    timerfd_gettime(timer, &setting);
    see_setting(setting);
    timerfd_settime(timer, 0, EVERY(MILLISECOND), &setting);
    see_setting(setting);
    rest(5 * MILLISECOND);
    HOLDS(expirations(timer) >= 4);
    close(timer);
}

MODEL_CHECK(setting_a_timer_descriptor_clears_its_count) {
    const int timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK);
    SEE(expirations(timer));
    timerfd_settime(timer, 0, ONCE(MILLISECOND), NULL);
    SEE(poll(&(struct pollfd){timer, POLLIN, 0}, 1, -1));
    timerfd_settime(timer, 0, ONCE(LONG), NULL);
    SEE(poll(&(struct pollfd){timer, POLLIN, 0}, 1, 1));
    SEE(expirations(timer));
}

MODEL_CHECK(a_copy_of_a_timer_descriptor_is_the_same_timer) {
    struct itimerspec setting;
    const int first = timerfd_create(CLOCK_MONOTONIC, 0);
    const int copy = dup(first);
    timerfd_settime(first, 0, ONCE(LONG), NULL);
    timerfd_gettime(copy, &setting);
    see_setting(setting);
    timerfd_settime(first, 0, ONCE(BRIEF), NULL);
    close(first);
    SEE(expirations(copy));
}

MODEL_CHECK(a_closed_timer_descriptor_leaves_its_number_alone) {
    int ends[2];
    const int timer = timerfd_create(CLOCK_MONOTONIC, 0);
    timerfd_settime(timer, 0, EVERY(MILLISECOND), NULL);
    MUST(pipe(ends) == 0 && dup2(ends[0], timer) == timer);
    SEE(poll(&(struct pollfd){timer, POLLIN, 0}, 1, 3));
    SEE(timerfd_gettime(timer, ONCE(0)));
}

MODEL_CHECK(a_timer_descriptor_gives_an_edge_each_time) {
    struct epoll_event event = {.events = EPOLLIN | EPOLLET};
    const int timer = timerfd_create(CLOCK_MONOTONIC, 0);
    const int poller = epoll_create1(0);
    epoll_ctl(poller, EPOLL_CTL_ADD, timer, &event);
    for (int i = 0; i < 2; i++) {
        timerfd_settime(timer, 0, ONCE(MILLISECOND), NULL);
        SEE(epoll_wait(poller, &event, 1, -1));
        SEE(event.events);
        SEE(epoll_wait(poller, &event, 1, 1));
    }
}

MODEL_CHECK(invalid_timer_descriptors_are_refused) {
    const int timer = timerfd_create(CLOCK_MONOTONIC, 0);
    SEE(timerfd_create(CLOCK_PROCESS_CPUTIME_ID, 0));
    SEE(timerfd_create(CLOCK_MONOTONIC, 1));
    SEE(timerfd_settime(timer, 0, &(struct itimerspec){.it_value = {0, -1}}, NULL));
    SEE(timerfd_settime(timer, 64, ONCE(1), NULL));
    SEE(timerfd_settime(-1, 0, ONCE(1), NULL));
    SEE(read(timer, &(int){0}, sizeof(int)));
    SEE(write(timer, &(uint64_t){1}, 8));
    SEE(poll(&(struct pollfd){timer, POLLOUT, 0}, 1, 0));
}

static int rings[2];

static void count_ring(int number, siginfo_t *info, void *context) {
    MUST(number == SIGUSR1 && context != NULL);
    if (++rings[info->si_value.sival_int] == 3) {
        sem_post(&go);
    }
}

MODEL_CHECK(two_periodic_timers_share_a_standard_signal) {
    timer_t timers[2];
    sigaction(SIGUSR1, &(struct sigaction){.sa_sigaction = count_ring, .sa_flags = SA_SIGINFO},
              NULL);
    const struct itimerspec setting = {span(MILLISECOND), from_now(CLOCK_MONOTONIC, MILLISECOND)};
    for (int i = 0; i < 2; i++) {
        timers[i] = make_timer(CLOCK_MONOTONIC, SIGEV_SIGNAL, SIGUSR1, i);
        timer_settime(timers[i], TIMER_ABSTIME, &setting, NULL);
    }
    await(&go);
    await(&go);
    SEE(timer_delete(timers[0]) + timer_delete(timers[1]));
}

MODEL_CHECK(a_timer_counts_overruns_of_a_signal_that_is_then_ignored) {
    block(SIGWINCH);
    const timer_t timer = make_timer(CLOCK_REALTIME, SIGEV_SIGNAL, SIGWINCH, 0);
    const struct itimerspec setting = {span(LONG), from_now(CLOCK_REALTIME, -7 * LONG / 2)};
    timer_settime(timer, TIMER_ABSTIME, &setting, NULL);
    while (pending_now() == 0) {
        nap();
    }
    unblock(SIGWINCH);
    SEE(timer_getoverrun(timer));
    timer_delete(timer);
}

MODEL_CHECK(a_periodic_timer_goes_on_after_its_signal_was_discarded) {
    block(SIGWINCH);
    const timer_t timer = make_timer(CLOCK_MONOTONIC, SIGEV_SIGNAL, SIGWINCH, 0);
    timer_settime(timer, 0, EVERY(MILLISECOND), NULL);
    while (pending_now() == 0) {
        nap();
    }
    unblock(SIGWINCH);
    record(SIGWINCH, 0);
    await_recorded(2);
    SEE(timer_delete(timer));
}
