/* The threads that libc starts for itself, and what it does to all threads at once. */
#include "tests/model/kit/signals.h"

#include <aio.h>
#include <dlfcn.h>
#include <netdb.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int notices, noticed_value;

static void take_notice(union sigval value) {
    pthread_mutex_lock(&lock);
    notices++;
    noticed_value = value.sival_int;
    pthread_cond_signal(&changed);
    pthread_mutex_unlock(&lock);
}

static struct sigevent by_thread(int value) {
    return (struct sigevent){.sigev_notify = SIGEV_THREAD,
                             .sigev_notify_function = take_notice,
                             .sigev_value = VALUE(value)};
}

static void await_notices(int count) {
    const struct timespec limit = from_now(CLOCK_REALTIME, LONG);
    pthread_mutex_lock(&lock);
    while (notices < count) {
        MUST(pthread_cond_timedwait(&changed, &lock, &limit) == 0);
    }
    SEE(noticed_value);
    pthread_mutex_unlock(&lock);
}

static void try_timer(int64_t period, int count) {
    timer_t timer;
    struct sigevent event = by_thread(11);
    SEE(timer_create(CLOCK_MONOTONIC, &event, &timer));
    const int64_t before = now(CLOCK_MONOTONIC);
    timer_settime(timer, 0, &(struct itimerspec){span(period), span(MILLISECOND)}, NULL);
    await_notices(count);
    HOLDS(now(CLOCK_MONOTONIC) - before >= count * MILLISECOND);
    SEE(timer_delete(timer));
}

MODEL_CHECK(a_timer_calls_a_function) { try_timer(0, 1); }

MODEL_CHECK(a_periodic_timer_calls_it_again) { try_timer(MILLISECOND, 3); }

MODEL_CHECK(a_queue_calls_a_function) {
    const mqd_t queue = open_posix_queue();
    const struct sigevent event = by_thread(12);
    SEE(mq_notify(queue, &event));
    SEE(mq_notify(queue, &event));
    mq_send(queue, "x", 1, 0);
    await_notices(1);
}

MODEL_CHECK(a_queue_sends_a_signal) {
    const mqd_t queue = open_posix_queue();
    block(SIGUSR1);
    SEE(mq_notify(queue, &(struct sigevent){.sigev_signo = SIGUSR1, .sigev_value = VALUE(13)}));
    mq_send(queue, "x", 1, 0);
    see_taken(SIGUSR1);
}

static char data[1 << 16];

static struct aiocb request_on(int descriptor, size_t size) {
    return (struct aiocb){.aio_fildes = descriptor,
                          .aio_buf = data,
                          .aio_nbytes = size,
                          .aio_lio_opcode = LIO_WRITE,
                          .aio_sigevent.sigev_notify = SIGEV_NONE};
}

MODEL_CHECK(a_request_ends_while_its_owner_sleeps) {
    struct aiocb request = request_on(scratch_file(), sizeof data);
    SEE(aio_write(&request));
    while (aio_error(&request) == EINPROGRESS) {
        nap();
    }
    SEE(aio_return(&request));
}

MODEL_CHECK(a_request_ends_while_its_owner_spins) {
    struct aiocb request = request_on(scratch_file(), 10);
    SEE(aio_fsync(O_DSYNC, &request));
    while (aio_error(&request) == EINPROGRESS) {
    }
    SEE(aio_return(&request));
}

MODEL_CHECK(a_request_sends_a_signal) {
    struct aiocb request = request_on(scratch_file(), 10);
    request.aio_sigevent = (struct sigevent){.sigev_signo = SIGRTMIN, .sigev_value = VALUE(14)};
    block(SIGRTMIN);
    aio_write(&request);
    see_taken(SIGRTMIN);
    SEE(aio_error(&request));
}

MODEL_CHECK(a_list_of_requests_calls_a_function) {
    struct aiocb first = request_on(scratch_file(), 10);
    struct aiocb second = request_on(scratch_file(), 20);
    struct sigevent event = by_thread(15);
    SEE(lio_listio(LIO_NOWAIT, (struct aiocb *[]){&first, &second}, 2, &event));
    await_notices(1);
    SEE(aio_return(&first) + aio_return(&second));
}

MODEL_CHECK(a_queued_request_is_cancelled_and_a_wait_times_out) {
    int ends[2];
    MUST(pipe(ends) == 0);
    struct aiocb first = request_on(ends[0], 1);
    struct aiocb second = request_on(ends[0], 1);
    const struct aiocb *const list[] = {&first};
    aio_read(&first);
    aio_read(&second);
    SEE(aio_suspend(list, 1, SPAN(BRIEF)));
    SEE(aio_cancel(ends[0], &second));
    SEE(aio_error(&second));
    MUST(write(ends[1], "x", 1) == 1);
    SEE(aio_suspend(list, 1, NULL));
    SEE(aio_return(&first));
}

/* A numeric address needs no resolver. */
MODEL_CHECK(a_numeric_address_is_parsed_in_the_background) {
    const struct addrinfo hints = {.ai_flags = AI_NUMERICHOST, .ai_family = AF_INET};
    struct gaicb request = {.ar_name = "127.0.0.1", .ar_request = &hints};
    SEE(getaddrinfo_a(GAI_WAIT, (struct gaicb *[]){&request}, 1, NULL));
    SEE(gai_error(&request));
}

static int ends[2];

static void *read_undisturbed(void *unused) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    SEE(read(ends[0], &(char){0}, 1));
    return unused;
}

MODEL_CHECK(setting_the_user_reaches_every_thread) {
    MUST(pipe(ends) == 0);
    const pthread_t threads[] = {start(stand_by, NULL), start(read_undisturbed, NULL)};
    SEE(setuid(getuid()));
    nap();
    SEE(setegid(getegid()));
    sem_post(&go);
    MUST(write(ends[1], "x", 1) == 1);
    finish(threads[0]);
    finish(threads[1]);
}

static void *see_group_later(void *unused) {
    stand_by(NULL);
    SEE(getegid());
    return unused;
}

MODEL_CHECK(a_new_group_holds_in_other_threads) {
    const gid_t own = getegid();
    const pthread_t thread = start(see_group_later, NULL);
    SEE(setegid(65534));
    sem_post(&go);
    finish(thread);
    SEE(setegid(own));
}

static void *use_locks_inside_libc(void *unused) {
    for (int i = 0; i < 3; i++) {
        struct tm parts;
        void *const library = dlopen("libm.so.6", RTLD_NOW);
        MUST(library != NULL && dlsym(library, "cos") != NULL && dlclose(library) == 0);
        MUST(localtime_r(&(time_t){0}, &parts) != NULL);
        MUST(strerror(ENOENT) != NULL && random() >= 0);
    }
    return unused;
}

MODEL_CHECK(threads_contend_for_the_locks_inside_libc) {
    const pthread_t thread = start(use_locks_inside_libc, NULL);
    use_locks_inside_libc(NULL);
    SEE(finish(thread));
}
