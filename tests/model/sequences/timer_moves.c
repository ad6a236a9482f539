/* A timer is either far from expiring, or expires within the move that sets it. */
#include "tests/model/sequences/sequence.h"

#include <sys/time.h>
#include <sys/timerfd.h>

static const clockid_t CLOCKS[] = {CLOCK_MONOTONIC, CLOCK_REALTIME, CLOCK_BOOTTIME};
enum { CLOCK_COUNT = COUNT_OF(CLOCKS) };

static timer_t timers[CLOCK_COUNT];
static int descriptors[CLOCK_COUNT];

void prepare_timers(void) {
    for (int i = 0; i < CLOCK_COUNT; i++) {
        MUST(timer_create(CLOCKS[i], NULL, &timers[i]) == 0);
        descriptors[i] = timerfd_create(CLOCKS[i], TFD_NONBLOCK);
    }
}

void end_timers(void) {
    alarm(0);
    for (int i = 0; i < CLOCK_COUNT; i++) {
        timer_delete(timers[i]);
        close(descriptors[i]);
    }
}

static int64_t draw_far(void) { return draw(4) * LONG; }
static int64_t draw_near(void) { return (1 + draw(3) * 100) * MICROSECOND; }

static struct itimerspec setting_on(clockid_t clock, bool is_absolute, int64_t first) {
    const int64_t period = first != 0 ? draw_far() : 0;
    return (struct itimerspec){span(period),
                               span(first + (is_absolute && first != 0 ? now(clock) : 0))};
}

static void see_setting(struct itimerspec setting) {
    note("%ld hundred seconds left, period %ld", hundreds(nanoseconds(setting.it_value)),
         (long)setting.it_interval.tv_sec);
}

MOVE(set_an_alarm) { SEE(hundreds(alarm(draw_far() / SECOND) * SECOND)); }

MOVE(set_the_interval_timer) {
    struct itimerval old;
    const struct itimerspec far = setting_on(CLOCK_MONOTONIC, false, draw_far());
    const struct itimerval setting = {{far.it_interval.tv_sec, 0}, {far.it_value.tv_sec, 0}};
    SEE(setitimer(ITIMER_REAL, &setting, &old));
    see_setting((struct itimerspec){{old.it_interval.tv_sec, 0}, {old.it_value.tv_sec, 0}});
}

MOVE(let_an_alarm_ring) {
    if (has_one_taker(SIGALRM)) {
        struct itimerval left = {.it_value.tv_usec = draw_near() / MICROSECOND};
        for (setitimer(ITIMER_REAL, &left, NULL); timerisset(&left.it_value);) {
            rest(100 * MICROSECOND);
            getitimer(ITIMER_REAL, &left);
        }
    }
}

MOVE(set_a_timer) {
    struct itimerspec old;
    const int which = draw(CLOCK_COUNT);
    const bool is_absolute = draw(2);
    const struct itimerspec setting = setting_on(CLOCKS[which], is_absolute, draw_far());
    SEE(timer_settime(timers[which], is_absolute ? TIMER_ABSTIME : 0, &setting, &old));
    see_setting(old);
}

/* Kernels differ on the pending signal of a timer that is set again or deleted, so it stays. */
MOVE(let_a_timer_expire) {
    struct sigevent event = {.sigev_signo = draw_signal()};
    event.sigev_value = VALUE(draw(100));
    if (!has_one_taker(event.sigev_signo) || draw(2)) {
        event.sigev_notify = SIGEV_THREAD_ID;
        event._sigev_un._tid = players[draw(PLAYERS)].id;
    }
    timer_t timer;
    SEE(timer_create(CLOCKS[draw(CLOCK_COUNT)], &event, &timer));
    struct itimerspec left = {.it_value = span(draw_near())};
    for (timer_settime(timer, 0, &left, NULL); nanoseconds(left.it_value) > 0;) {
        rest(100 * MICROSECOND);
        timer_gettime(timer, &left);
    }
}

MOVE(set_a_descriptor) {
    struct itimerspec old;
    const int which = draw(CLOCK_COUNT);
    const bool is_absolute = draw(2);
    const bool is_near = draw(2);
    const struct itimerspec setting =
        setting_on(CLOCKS[which], is_absolute, is_near ? draw_near() : draw_far());
    SEE(timerfd_settime(descriptors[which], is_absolute ? TFD_TIMER_ABSTIME : 0, &setting, &old));
    see_setting(old);
    SEE(poll(&(struct pollfd){descriptors[which], POLLIN, 0}, 1, is_near ? -1 : 0));
}

MOVE(read_a_descriptor) {
    uint64_t count = 0;
    SEE(read(descriptors[draw(CLOCK_COUNT)], &count, sizeof count));
    SEE(count);
}

MOVE(sleep_a_little) {
    const clockid_t clock = CLOCKS[draw(CLOCK_COUNT)];
    const int64_t length = draw_near();
    const int64_t until = now(clock) + length;
    SEE(draw(2) ? clock_nanosleep(clock, TIMER_ABSTIME, SPAN(until), NULL)
                : clock_nanosleep(clock, 0, SPAN(length), NULL));
    MUST(now(clock) >= until);
}
