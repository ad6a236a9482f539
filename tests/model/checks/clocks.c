/* Reading clocks, sleeping, and the times of files. */
#include "tests/model/kit/signals.h"

#include <limits.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/times.h>
#include <sys/timex.h>
#include <threads.h>

static const clockid_t sleepable[] = {CLOCK_REALTIME, CLOCK_MONOTONIC, CLOCK_BOOTTIME, CLOCK_TAI};

MODEL_CHECK(only_real_clock_ids_can_be_read) {
    const clockid_t ids[] = {0, 1, 2, 3, 4, 5, 6, 7, 10, 11, 12, 99, INT_MAX, -1};
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        struct timespec time;
        note("clock %d", ids[i]);
        SEE(clock_gettime(ids[i], &time));
        SEE(clock_getres(ids[i], &time));
        SEE(syscall(SYS_clock_gettime, ids[i], &time));
    }
}

MODEL_CHECK(only_some_clocks_can_be_slept_on) {
    const clockid_t ids[] = {0, 1, 3, 4, 5, 6, 7, 10, 11, 99};
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        note("clock %d: %d", ids[i], clock_nanosleep(ids[i], 0, SPAN(1000), NULL));
    }
}

MODEL_CHECK(invalid_sleeps_are_refused) {
    const struct timespec times[] = {{0, SECOND}, {0, -1}, {-1, 0}};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        SEE(nanosleep(&times[i], NULL));
        SEE(clock_nanosleep(CLOCK_MONOTONIC, 0, &times[i], NULL));
        SEE(clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &times[i], NULL));
        SEE(thrd_sleep(&times[i], NULL));
        SEE(ppoll(NULL, 0, &times[i], NULL));
        SEE(pselect(0, NULL, NULL, NULL, &times[i], NULL));
    }
    SEE(select(0, NULL, NULL, NULL, &(struct timeval){-1, 0}));
}

MODEL_CHECK(bad_addresses_of_times_are_refused) {
    SEE(nanosleep(NULL, NULL));
    SEE(syscall(SYS_nanosleep, 8, NULL));
    SEE(syscall(SYS_clock_gettime, CLOCK_MONOTONIC, 8));
    SEE(syscall(SYS_ppoll, NULL, 0, 8, NULL, 8));
    SEE(syscall(SYS_getitimer, ITIMER_REAL, 8));
}

MODEL_CHECK(a_sleep_takes_longer_than_was_asked) {
    for (size_t i = 0; i < COUNT_OF(sleepable); i++) {
        const int64_t before = now(sleepable[i]);
        SEE(clock_nanosleep(sleepable[i], 0, SPAN(5 * MICROSECOND), NULL));
        HOLDS(now(sleepable[i]) - before > 5 * MICROSECOND);
    }
}

MODEL_CHECK(a_sleep_until_a_time_reaches_it) {
    for (size_t i = 0; i < COUNT_OF(sleepable); i++) {
        const int64_t until = now(sleepable[i]) + MILLISECOND;
        SEE(clock_nanosleep(sleepable[i], TIMER_ABSTIME, SPAN(until), NULL));
        HOLDS(now(sleepable[i]) >= until);
        SEE(clock_nanosleep(sleepable[i], TIMER_ABSTIME, SPAN(0), NULL));
    }
}

MODEL_CHECK(every_kind_of_sleep_moves_the_clock) {
    const int64_t before = now(CLOCK_MONOTONIC);
    SEE(usleep(1000));
    SEE(sleep(0));
    SEE(thrd_sleep(SPAN(MILLISECOND), NULL));
    SEE(poll(NULL, 0, 1));
    SEE(select(0, NULL, NULL, NULL, &(struct timeval){0, 1000}));
    SEE(syscall(SYS_nanosleep, SPAN(MILLISECOND), NULL));
    SEE(inline_syscall(SYS_clock_nanosleep, (long[6]){1, 0, (long)SPAN(MILLISECOND)}));
    HOLDS(now(CLOCK_MONOTONIC) - before >= 6 * MILLISECOND);
}

static bool is_now(int64_t time) { return llabs(now(CLOCK_REALTIME) - time) < 100 * SECOND; }

MODEL_CHECK(every_way_to_read_the_date_agrees) {
    struct timeval value;
    struct timespec spec;
    struct timex state = {0};
    HOLDS(is_now(time(NULL) * SECOND));
    HOLDS(is_now(syscall(SYS_time, NULL) * SECOND));
    HOLDS(gettimeofday(&value, NULL) == 0 && is_now(value.tv_sec * SECOND));
    HOLDS(syscall(SYS_gettimeofday, &value, NULL) == 0 && is_now(value.tv_sec * SECOND));
    HOLDS(timespec_get(&spec, TIME_UTC) == TIME_UTC && is_now(nanoseconds(spec)));
    MUST(inline_syscall(SYS_clock_gettime, (long[6]){CLOCK_REALTIME, (long)&spec}) == 0);
    HOLDS(is_now(nanoseconds(spec)));
    HOLDS(is_now(now(CLOCK_REALTIME_COARSE)) && is_now(now(CLOCK_TAI)));
    HOLDS(adjtimex(&state) >= 0 && is_now(state.time.tv_sec * SECOND));
}

static void *read_clock(void *time) {
    *(int64_t *)time = now(CLOCK_MONOTONIC);
    return NULL;
}

MODEL_CHECK(the_clock_never_goes_back) {
    int64_t middle = 0;
    const int64_t coarse = now(CLOCK_MONOTONIC_COARSE);
    const int64_t first = now(CLOCK_MONOTONIC);
    on_a_thread(read_clock, &middle);
    HOLDS(coarse <= first && first < middle && middle <= now(CLOCK_BOOTTIME));
}

MODEL_CHECK(elapsed_ticks_follow_a_sleep) {
    struct tms used;
    const clock_t before = times(&used);
    rest(25 * MILLISECOND);
    HOLDS(times(&used) - before >= 1);
}

MODEL_CHECK(processor_time_grows_with_work) {
    clockid_t own = 0;
    SEE(pthread_getcpuclockid(pthread_self(), &own));
    const clockid_t ids[] = {CLOCK_PROCESS_CPUTIME_ID, CLOCK_THREAD_CPUTIME_ID, own};
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        for (const int64_t first = now(ids[i]); now(ids[i]) - first < 200 * MICROSECOND;) {
        }
    }
    for (const clock_t first = clock(); clock() - first < 200;) {
    }
}

MODEL_CHECK(a_sleep_takes_no_processor_time) {
    const int64_t before = now(CLOCK_THREAD_CPUTIME_ID);
    const int64_t began = now(CLOCK_MONOTONIC);
    do {
        rest(10 * MILLISECOND);
    } while (2 * (now(CLOCK_THREAD_CPUTIME_ID) - before) > now(CLOCK_MONOTONIC) - began);
    note("mostly asleep");
}

static void *sleep_long(void *unused) {
    struct timespec left = {0};
    struct timeval limit = {LONG_SECONDS, 0};
    SEE(nanosleep(SPAN(LONG - SECOND), &left));
    SEE(hundreds(nanoseconds(left)));
    left = span(0);
    SEE(clock_nanosleep(CLOCK_REALTIME, 0, SPAN(LONG - SECOND), &left));
    SEE(hundreds(nanoseconds(left)));
    SEE(hundreds(sleep(LONG_SECONDS - 1) * SECOND));
    SEE(select(0, NULL, NULL, NULL, &limit));
    HOLDS(limit.tv_sec < LONG_SECONDS && limit.tv_sec > LONG_SECONDS - 100);
    left = span(7);
    SEE(clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, FROM_NOW(CLOCK_MONOTONIC, LONG), &left));
    SEE(nanoseconds(left));
    return unused;
}

MODEL_CHECK(an_interrupted_sleep_tells_what_is_left) { interrupt(sleep_long, SA_RESTART); }

static void *sleep_for_ever(void *unused) {
    const struct timespec longest = {LONG_MAX, SECOND - 1};
    SEE(nanosleep(&longest, NULL));
    SEE(clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &longest, NULL));
    SEE(ppoll(NULL, 0, &longest, NULL));
    SEE(sem_timedwait(&go, &longest));
    SEE(sigtimedwait(ONLY(SIGUSR2), NULL, &longest));
    SEE(poll(NULL, 0, INT_MAX));
    return unused;
}

MODEL_CHECK(the_longest_timeouts_do_not_overflow) { interrupt(sleep_for_ever, 0); }

MODEL_CHECK(select_counts_its_timeout_down_and_ppoll_does_not) {
    struct timeval limit = {0, 1000};
    struct timespec kept = span(MILLISECOND);
    SEE(select(0, NULL, NULL, NULL, &limit));
    SEE(limit.tv_usec);
    SEE(ppoll(NULL, 0, &kept, NULL));
    SEE(kept.tv_nsec);
    SEE(syscall(SYS_ppoll, NULL, 0, &kept, NULL, 8));
    SEE(kept.tv_nsec);
}

static int64_t modified(int file) {
    struct stat status;
    MUST(fstat(file, &status) == 0);
    return nanoseconds(status.st_mtim);
}

MODEL_CHECK(a_new_file_is_of_the_present) {
    struct statx extended;
    const int file = scratch_file();
    const int64_t made = modified(file);
    HOLDS(is_now(made) && made <= now(CLOCK_REALTIME));
    MUST(statx(file, "", AT_EMPTY_PATH, STATX_BASIC_STATS, &extended) == 0);
    HOLDS(extended.stx_mtime.tv_sec == made / SECOND);
    HOLDS(is_now(extended.stx_ctime.tv_sec * SECOND) && is_now(extended.stx_atime.tv_sec * SECOND));
}

MODEL_CHECK(a_file_written_after_a_sleep_is_newer) {
    const int file = scratch_file();
    const int64_t made = modified(file);
    for (const int64_t began = now(CLOCK_REALTIME_COARSE); now(CLOCK_REALTIME_COARSE) <= began;) {
        nap();
    }
    rest(25 * MILLISECOND);
    const int64_t before = now(CLOCK_REALTIME_COARSE);
    MUST(write(file, "x", 1) == 1);
    const int64_t written = modified(file);
    HOLDS(written > made);
    HOLDS(written >= before && written <= now(CLOCK_REALTIME));
}

MODEL_CHECK(a_files_time_stays_until_it_is_written) {
    const int file = scratch_file();
    const int64_t made = modified(file);
    rest(BRIEF);
    HOLDS(modified(file) == made);
}

MODEL_CHECK(a_file_keeps_the_time_that_it_is_given) {
    const int file = scratch_file();
    const int64_t times[] = {1234567890 * SECOND, (time(NULL) + 3600) * SECOND,
                             time(NULL) * SECOND};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        SEE(futimens(file, (struct timespec[]){span(times[i]), span(times[i])}));
        HOLDS(modified(file) == times[i]);
    }
    SEE(futimens(file, NULL));
    HOLDS(is_now(modified(file)));
}

MODEL_CHECK(an_installed_file_is_of_the_past) {
    struct stat status;
    HOLDS(stat("/proc/self/exe", &status) == 0 && status.st_mtime <= time(NULL) + 1);
}
