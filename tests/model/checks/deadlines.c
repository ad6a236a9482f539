/* Timeouts: those that must pass, while threads are busy too, and those that must not. */
#include "tests/model/kit/signals.h"

#include <linux/futex.h>
#include <sys/epoll.h>
#include <sys/sem.h>
#include <sys/socket.h>
#include <sys/timerfd.h>
#include <threads.h>

/* `until` is the time at which the call should give up. */
#define TIMES_OUT(clock, call)                                \
    do {                                                      \
        const struct timespec until = from_now(clock, BRIEF); \
        SEE(call);                                            \
        HOLDS(now(clock) >= nanoseconds(until));              \
    } while (false)

static const struct timespec invalid = {1, SECOND};
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

MODEL_CHECK(a_posix_queue_times_out) {
    char message[8];
    const mqd_t queue = open_posix_queue();
    TIMES_OUT(CLOCK_REALTIME, mq_timedreceive(queue, message, 8, NULL, &until));
    SEE(mq_timedreceive(queue, message, 8, NULL, &invalid));
    SEE(mq_timedsend(queue, "x", 1, 0, SPAN(0)));
    TIMES_OUT(CLOCK_REALTIME, mq_timedsend(queue, "y", 1, 0, &until));
    SEE(mq_timedreceive(queue, message, 8, NULL, SPAN(0)));
}

MODEL_CHECK(a_system_v_semaphore_times_out) {
    const int id = open_system_v_semaphore();
    TIMES_OUT(CLOCK_MONOTONIC, semtimedop(id, &(struct sembuf){0, -1, 0}, 1, SPAN(BRIEF)));
    SEE(semtimedop(id, &(struct sembuf){0, -1, 0}, 1, &invalid));
    SEE(semop(id, &(struct sembuf){0, -1, IPC_NOWAIT}, 1));
    remove_system_v_semaphore(id);
}

MODEL_CHECK(a_futex_times_out_on_either_clock) {
    int word = 0;
    TIMES_OUT(CLOCK_MONOTONIC, syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 0, SPAN(BRIEF)));
    TIMES_OUT(CLOCK_MONOTONIC, syscall(SYS_futex, &word, FUTEX_WAIT_BITSET, 0, &until, 0, -1));
    TIMES_OUT(CLOCK_REALTIME, syscall(SYS_futex, &word, FUTEX_WAIT_BITSET | FUTEX_CLOCK_REALTIME, 0,
                                      &until, 0, -1));
    SEE(syscall(SYS_futex, &word, FUTEX_WAIT, 0, &invalid));
}

MODEL_CHECK(a_semaphore_times_out) {
    TIMES_OUT(CLOCK_REALTIME, sem_timedwait(&go, &until));
    TIMES_OUT(CLOCK_MONOTONIC, sem_clockwait(&go, CLOCK_MONOTONIC, &until));
    SEE(sem_clockwait(&go, CLOCK_BOOTTIME, SPAN(0)));
    SEE(sem_timedwait(&go, &(struct timespec){-1, 0}));
    SEE(sem_timedwait(&go, &invalid));
    sem_post(&go);
    SEE(sem_timedwait(&go, &invalid));
    SEE(sem_timedwait(&go, SPAN(0)));
}

MODEL_CHECK(a_condition_times_out_on_its_clock) {
    pthread_condattr_t attributes;
    pthread_cond_t plain = PTHREAD_COND_INITIALIZER;
    pthread_cond_t steady;
    pthread_condattr_init(&attributes);
    SEE(pthread_condattr_setclock(&attributes, CLOCK_PROCESS_CPUTIME_ID));
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&steady, &attributes);
    pthread_mutex_lock(&lock);
    TIMES_OUT(CLOCK_REALTIME, pthread_cond_timedwait(&plain, &lock, &until));
    TIMES_OUT(CLOCK_MONOTONIC, pthread_cond_timedwait(&steady, &lock, &until));
    TIMES_OUT(CLOCK_REALTIME, pthread_cond_clockwait(&steady, &lock, CLOCK_REALTIME, &until));
    SEE(pthread_cond_clockwait(&plain, &lock, CLOCK_BOOTTIME, SPAN(0)));
    SEE(pthread_cond_timedwait(&plain, &lock, &invalid));
    SEE(pthread_cond_timedwait(&plain, &lock, &(struct timespec){-1, 0}));
    SEE(pthread_mutex_trylock(&lock));
    pthread_mutex_unlock(&lock);
}

MODEL_CHECK(a_join_times_out) {
    const pthread_t thread = start(stand_by, NULL);
    SEE(pthread_tryjoin_np(thread, NULL));
    TIMES_OUT(CLOCK_REALTIME, pthread_timedjoin_np(thread, NULL, &until));
    TIMES_OUT(CLOCK_MONOTONIC, pthread_clockjoin_np(thread, NULL, CLOCK_MONOTONIC, &until));
    SEE(pthread_clockjoin_np(thread, NULL, CLOCK_BOOTTIME, SPAN(0)));
    sem_post(&go);
    while (pthread_tryjoin_np(thread, NULL) == EBUSY) {
        sched_yield();
    }
}

static void *time_out_c11(void *mutex) {
    SEE(mtx_trylock(mutex));
    TIMES_OUT(CLOCK_REALTIME, mtx_timedlock(mutex, &until));
    return NULL;
}

MODEL_CHECK(the_c11_waits_time_out) {
    mtx_t mutex;
    cnd_t condition;
    MUST(mtx_init(&mutex, mtx_timed) == thrd_success && cnd_init(&condition) == thrd_success);
    mtx_lock(&mutex);
    TIMES_OUT(CLOCK_REALTIME, cnd_timedwait(&condition, &mutex, &until));
    on_a_thread(time_out_c11, &mutex);
    mtx_unlock(&mutex);
}

MODEL_CHECK(epoll_times_out) {
    struct epoll_event event;
    const int poller = epoll_create1(0);
    TIMES_OUT(CLOCK_MONOTONIC, epoll_wait(poller, &event, 1, 2));
    TIMES_OUT(CLOCK_MONOTONIC, epoll_pwait2(poller, &event, 1, SPAN(BRIEF), NULL));
    SEE(epoll_pwait2(poller, &event, 1, &invalid, NULL));
    SEE(epoll_wait(poller, &event, 0, -1));
}

MODEL_CHECK(a_socket_times_out) {
    int ends[2];
    const struct timeval limit = {0, 2000};
    MUST(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit);
    setsockopt(ends[0], SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit);
    SEE(recv(ends[0], &(char){0}, 1, 0));
    SEE(read(ends[0], &(char){0}, 1));
    fill(ends[0]);
    SEE(write(ends[0], "x", 1));
}

static void *receive_with_a_limit(void *unused) {
    int ends[2];
    const struct timeval limit = {LONG_SECONDS, 0};
    MUST(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit);
    SEE(recv(ends[0], &(char){0}, 1, 0));
    return unused;
}

MODEL_CHECK(a_socket_with_a_timeout_is_not_restarted) {
    interrupt(receive_with_a_limit, SA_RESTART);
}

static atomic_bool is_over;
static sem_t ball[2];

static void *play(void *side) {
    while (!is_over) {
        sem_post(&ball[side == NULL]);
        await(&ball[side != NULL]);
    }
    sem_post(&ball[side == NULL]);
    return NULL;
}

static void *keep_locking(void *unused) {
    while (!is_over) {
        pthread_mutex_lock(&lock);
        pthread_mutex_unlock(&lock);
    }
    return unused;
}

static void *keep_yielding(void *unused) {
    while (!is_over) {
        sched_yield();
    }
    return unused;
}

static void *keep_dozing(void *unused) {
    while (!is_over) {
        nanosleep(SPAN(500), NULL);
    }
    return unused;
}

static void *keep_polling(void *unused) {
    while (!is_over) {
        poll(NULL, 0, 0);
    }
    return unused;
}

static void sleep_beside(thread_body *body) {
    sem_init(&ball[0], 0, 0);
    sem_init(&ball[1], 0, 0);
    const pthread_t threads[] = {start(body, NULL), start(body, ball)};
    TIMES_OUT(CLOCK_MONOTONIC, usleep(10000));
    is_over = true;
    finish(threads[0]);
    finish(threads[1]);
}

MODEL_CHECK(time_passes_while_threads_wake_each_other) { sleep_beside(play); }

MODEL_CHECK(time_passes_while_threads_lock) { sleep_beside(keep_locking); }

MODEL_CHECK(time_passes_while_threads_yield) { sleep_beside(keep_yielding); }

MODEL_CHECK(time_passes_while_threads_doze) { sleep_beside(keep_dozing); }

MODEL_CHECK(time_passes_while_threads_poll) { sleep_beside(keep_polling); }

MODEL_CHECK(time_passes_for_a_thread_that_watches_the_clock) {
    const clockid_t ids[] = {CLOCK_MONOTONIC, CLOCK_REALTIME, CLOCK_MONOTONIC_COARSE,
                             CLOCK_MONOTONIC_RAW};
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        for (const int64_t until = now(ids[i]) + BRIEF; now(ids[i]) < until;) {
        }
        note("clock %d moved", ids[i]);
    }
}

static void end_it(int number) { is_over = number != 0; }

MODEL_CHECK(an_alarm_ends_a_loop_without_calls) {
    handle(SIGALRM, end_it, 0);
    ualarm(2000, 0);
    while (!is_over) {
    }
    note("ended");
}

MODEL_CHECK(an_alarm_ends_a_loop_of_locks) {
    handle(SIGALRM, end_it, 0);
    ualarm(2000, 0);
    keep_locking(NULL);
    note("ended");
}

MODEL_CHECK(a_timer_descriptor_expires_for_a_busy_reader) {
    uint64_t count = 0;
    const int timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK);
    timerfd_settime(timer, 0, &(struct itimerspec){.it_value = span(BRIEF)}, NULL);
    while (read(timer, &count, sizeof count) < 0) {
    }
    SEE(count);
}

enum { WATCHDOG_SECONDS = 60 };

static void *do_ordinary_work(void *unused) {
    for (int i = 0; i < 1000; i++) {
        pthread_mutex_lock(&lock);
        free(malloc(64));
        now(CLOCK_MONOTONIC);
        pthread_mutex_unlock(&lock);
    }
    sem_post(&ready);
    return unused;
}

static void *compute(void *unused) {
    for (volatile long i = 0; i < 3000000; i++) {
    }
    sem_post(&ready);
    return unused;
}

static void *use_files(void *unused) {
    static const char block[4096];
    const int file = scratch_file();
    for (int i = 0; i < 200; i++) {
        MUST(pwrite(file, block, sizeof block, 0) == sizeof block);
    }
    sem_post(&ready);
    return unused;
}

static void *yield_a_while(void *unused) {
    for (int i = 0; i < 50; i++) {
        sched_yield();
    }
    sem_post(&ready);
    return unused;
}

static void watch_over(thread_body *body, int count) {
    pthread_t threads[4];
    record(SIGALRM, 0);
    alarm(WATCHDOG_SECONDS);
    const struct timespec limit = from_now(CLOCK_REALTIME, WATCHDOG_SECONDS * SECOND);
    for (int i = 0; i < count; i++) {
        threads[i] = start(body, NULL);
    }
    for (int i = 0; i < count; i++) {
        SEE(sem_timedwait(&ready, &limit));
    }
    for (int i = 0; i < count; i++) {
        finish(threads[i]);
    }
    HOLDS(alarm(0) > 0);
    see_recorded();
}

MODEL_CHECK(a_watchdog_spares_threads_that_lock) { watch_over(do_ordinary_work, 3); }

MODEL_CHECK(a_watchdog_spares_threads_that_compute) { watch_over(compute, 2); }

MODEL_CHECK(a_watchdog_spares_a_thread_that_writes_files) { watch_over(use_files, 1); }

MODEL_CHECK(a_watchdog_spares_threads_that_yield) { watch_over(yield_a_while, 2); }
