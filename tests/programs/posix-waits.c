/* Uses each kind of wait as POSIX defines it. It must end well with the scheduler and without. */
#include "base/macros.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <sys/timerfd.h>
#include <unistd.h>

#define EXPECT(holds) \
    ((holds) ? (void)0 : (void)(fprintf(stderr, "line %d: %s\n", __LINE__, #holds), exit(1)))

static struct timespec soon(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    time.tv_sec += (time.tv_nsec + 1000000) / 1000000000;
    time.tv_nsec = (time.tv_nsec + 1000000) % 1000000000;
    return time;
}

static pthread_t start(void *(*body)(void *), void *argument) {
    pthread_t thread;
    EXPECT(pthread_create(&thread, NULL, body, argument) == 0);
    return thread;
}

static void *finish(pthread_t thread) {
    void *result = NULL;
    EXPECT(pthread_join(thread, &result) == 0);
    return result;
}

static pthread_mutex_t recursive = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
static pthread_rwlock_t shared = PTHREAD_RWLOCK_INITIALIZER;

static void *find_locks_taken(void *unused) {
    const struct timespec until = soon(CLOCK_REALTIME);
    EXPECT(pthread_mutex_trylock(&recursive) == EBUSY);
    EXPECT(pthread_mutex_timedlock(&recursive, &until) == ETIMEDOUT);
    EXPECT(pthread_mutex_unlock(&recursive) == EPERM);
    EXPECT(pthread_rwlock_timedwrlock(&shared, &until) == ETIMEDOUT);
    EXPECT(pthread_rwlock_rdlock(&shared) == 0 && pthread_rwlock_unlock(&shared) == 0);
    return unused;
}

static void locks(void) {
    for (int i = 0; i < 2; i++) {
        EXPECT(pthread_mutex_lock(&recursive) == 0);
    }
    EXPECT(pthread_rwlock_rdlock(&shared) == 0);
    finish(start(find_locks_taken, NULL));
}

static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_barrier_t barrier;
static atomic_int initialised;
static atomic_int serial_threads;

static void initialise(void) {
    usleep(100);
    initialised++;
}

static void *meet(void *unused) {
    pthread_once(&once, initialise);
    EXPECT(initialised == 1);
    for (int round = 0; round < 2; round++) {
        serial_threads += pthread_barrier_wait(&barrier) != 0;
    }
    return unused;
}

static void meetings(void) {
    pthread_barrier_init(&barrier, NULL, 2);
    const pthread_t other = start(meet, NULL);
    meet(NULL);
    finish(other);
    EXPECT(serial_threads == 2);
}

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_key_t key;
static atomic_int farewells;

static void unlock(void *mutex) { EXPECT(pthread_mutex_unlock(mutex) == 0); }

static void say_farewell(void *value) {
    (void)value;
    pthread_mutex_lock(&lock);
    farewells++;
    pthread_mutex_unlock(&lock);
}

static void *wait_until_cancelled(void *unused) {
    static pthread_cond_t never = PTHREAD_COND_INITIALIZER;
    pthread_setspecific(key, &key);
    pthread_mutex_lock(&lock);
    pthread_cleanup_push(unlock, &lock);
    for (;;) {
        pthread_cond_wait(&never, &lock);
    }
    pthread_cleanup_pop(1);
    return unused;
}

static void cancellation(void) {
    pthread_key_create(&key, say_farewell);
    const pthread_t waiter = start(wait_until_cancelled, NULL);
    EXPECT(pthread_tryjoin_np(waiter, NULL) == EBUSY);
    pthread_cancel(waiter);
    EXPECT(finish(waiter) == PTHREAD_CANCELED && farewells == 1);
}

static atomic_int interrupted;

static void do_nothing(int number) { (void)number; }

static void *wait_until_interrupted(void *semaphore) {
    EXPECT(sem_wait(semaphore) == -1 && errno == EINTR);
    interrupted = 1;
    sigset_t awaited;
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGUSR2);
    int number = 0;
    EXPECT(sigwait(&awaited, &number) == 0 && number == SIGUSR2);
    return NULL;
}

static void signals(void) {
    sigset_t blocked;
    sigemptyset(&blocked);
    sigaddset(&blocked, SIGUSR2);
    pthread_sigmask(SIG_BLOCK, &blocked, NULL);
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = do_nothing}, NULL);
    sem_t empty;
    sem_init(&empty, 0, 0);
    const pthread_t waiter = start(wait_until_interrupted, &empty);
    while (interrupted == 0) {
        pthread_kill(waiter, SIGUSR1);
        usleep(100);
    }
    kill(getpid(), SIGUSR2);
    finish(waiter);
}

enum { BULK = 1 << 19 };

static void *write_bulk(void *socket) {
    static const char bulk[BULK];
    EXPECT(write(*(int *)socket, bulk, sizeof bulk) == BULK);
    shutdown(*(int *)socket, SHUT_WR);
    return NULL;
}

static void descriptors(void) {
    int ends[2];
    EXPECT(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    fd_set readable;
    FD_ZERO(&readable);
    FD_SET(ends[0], &readable);
    EXPECT(select(ends[0] + 1, &readable, NULL, NULL, &(struct timeval){0, 500}) == 0);
    const pthread_t writer = start(write_bulk, &ends[1]);
    static char received[2 * BULK];
    EXPECT(recv(ends[0], received, sizeof received, MSG_WAITALL) == BULK);
    finish(writer);

    struct pollfd timer = {.fd = timerfd_create(CLOCK_MONOTONIC, 0), .events = POLLIN};
    timerfd_settime(timer.fd, TFD_TIMER_ABSTIME,
                    &(struct itimerspec){.it_value = soon(CLOCK_MONOTONIC)}, NULL);
    uint64_t expirations = 0;
    EXPECT(poll(&timer, 1, -1) == 1 && read(timer.fd, &expirations, 8) == 8 && expirations == 1);
}

int main(void) {
    void (*const parts[])(void) = {locks, meetings, cancellation, signals, descriptors};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        parts[i]();
    }
    pthread_exit(NULL);
}
