/* States and types of cancellation. The files under waits/ try each call as a point. */
#include "tests/model/kit/signals.h"

static pthread_mutex_t lock = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;

static void see_end(pthread_t thread) {
    note("%s", finish(thread) == PTHREAD_CANCELED ? "cancelled" : "returned");
}

static void cancel_when_ready(thread_body *body) {
    const pthread_t thread = start(body, NULL);
    await(&ready);
    nap();
    MUST(pthread_cancel(thread) == 0);
    sem_post(&go);
    see_end(thread);
}

static void *hold_it_off(void *unused) {
    int old = -1;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &old);
    SEE(old);
    stand_by(NULL);
    SEE(usleep(1000));
    pthread_testcancel();
    pthread_setcancelstate(PTHREAD_CANCEL_ENABLE, &old);
    SEE(old);
    pthread_testcancel();
    return unused;
}

MODEL_CHECK(a_disabled_cancel_waits_for_the_next_point) { cancel_when_ready(hold_it_off); }

MODEL_CHECK(invalid_states_and_types_are_refused) {
    int old = -1;
    SEE(pthread_setcancelstate(7, NULL));
    SEE(pthread_setcanceltype(7, NULL));
    SEE(pthread_setcanceltype(PTHREAD_CANCEL_DEFERRED, &old));
    SEE(old);
}

static void be_asynchronous(void) { pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, NULL); }

static void *turn_asynchronous(void *unused) {
    pthread_cancel(pthread_self());
    note("pending");
    be_asynchronous();
    note("survived");
    return unused;
}

MODEL_CHECK(turning_asynchronous_acts_on_a_pending_cancel) {
    see_end(start(turn_asynchronous, NULL));
}

static void *enable_asynchronously(void *unused) {
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
    be_asynchronous();
    stand_by(NULL);
    note("pending");
    pthread_setcancelstate(PTHREAD_CANCEL_ENABLE, NULL);
    note("survived");
    return unused;
}

MODEL_CHECK(enabling_acts_on_an_asynchronous_cancel) {
    const pthread_t thread = start(enable_asynchronously, NULL);
    await(&ready);
    pthread_cancel(thread);
    sem_post(&go);
    finish(thread); /* glibc leaves the result open here */
}

static void *cancel_self_at_once(void *unused) {
    be_asynchronous();
    pthread_cancel(pthread_self());
    note("survived");
    return unused;
}

MODEL_CHECK(an_asynchronous_thread_cancels_itself) { see_end(start(cancel_self_at_once, NULL)); }

static void *spin(void *unused) {
    static volatile bool for_ever = true;
    sem_post(&ready);
    be_asynchronous();
    while (for_ever) {
    }
    return unused;
}

MODEL_CHECK(an_asynchronous_cancel_ends_a_loop_without_calls) { cancel_when_ready(spin); }

static void *lock_asynchronously(void *unused) {
    sem_post(&ready);
    be_asynchronous();
    pthread_mutex_lock(&lock);
    return unused;
}

MODEL_CHECK(an_asynchronous_cancel_ends_a_wait_for_a_mutex) {
    pthread_mutex_lock(&lock);
    cancel_when_ready(lock_asynchronously);
    SEE(pthread_mutex_unlock(&lock));
}

static void see_unlock(void *unused) {
    (void)unused;
    SEE(pthread_mutex_unlock(&lock));
    SEE(usleep(100));
    SEE(blocked_now() & ~(1UL << 31)); /* the cancel signal is blocked if a handler acted */
}

static void *wait_for_ever(void *unused) {
    pthread_mutex_lock(&lock);
    pthread_cleanup_push(see_unlock, NULL);
    sem_post(&ready);
    while (pthread_cond_wait(&changed, &lock) == 0) {
    }
    pthread_cleanup_pop(0);
    return unused;
}

MODEL_CHECK(a_cancelled_wait_takes_its_mutex_back_and_cleanup_is_not_cancelled) {
    const pthread_t thread = start(wait_for_ever, NULL);
    await(&ready);
    pthread_mutex_lock(&lock);
    pthread_cancel(thread);
    nap();
    note("still held");
    pthread_cancel(thread);
    pthread_mutex_unlock(&lock);
    see_end(thread);
    SEE(pthread_cond_destroy(&changed));
}

static bool has_news;

static void *wait_for_news(void *unused) {
    pthread_mutex_lock(&lock);
    sem_post(&ready);
    while (!has_news) {
        pthread_cond_wait(&changed, &lock);
    }
    pthread_mutex_unlock(&lock);
    return unused;
}

MODEL_CHECK(a_cancelled_waiter_leaves_the_signal_to_another) {
    const pthread_t cancelled = start(wait_for_ever, NULL);
    await(&ready);
    const pthread_t other = start(wait_for_news, NULL);
    await(&ready);
    pthread_cancel(cancelled);
    see_end(cancelled);
    pthread_mutex_lock(&lock);
    has_news = true;
    pthread_cond_signal(&changed);
    pthread_mutex_unlock(&lock);
    see_end(other);
}

static void *take_a_free_permit(void *unused) {
    pthread_cancel(pthread_self());
    SEE(sem_trywait(&go));
    sem_wait(&go);
    return unused;
}

MODEL_CHECK(a_pending_cancel_acts_before_a_free_permit_is_taken) {
    sem_post(&go);
    sem_post(&go);
    see_end(start(take_a_free_permit, NULL));
    SEE(sem_trywait(&go));
}

static int ends[2];

static void *read_what_is_there(void *unused) {
    pthread_cancel(pthread_self());
    SEE(read(ends[0], &(char){0}, 1));
    return unused;
}

MODEL_CHECK(a_pending_cancel_acts_before_data_is_taken) {
    MUST(pipe2(ends, O_NONBLOCK) == 0 && write(ends[1], "x", 1) == 1);
    see_end(start(read_what_is_there, NULL));
    SEE(read(ends[0], &(char){0}, 1));
}

static void *print_for_ever(void *stream) {
    sem_post(&ready);
    while (fprintf(stream, "%64d\n", 1) > 0) {
        rewind(stream);
    }
    return NULL;
}

MODEL_CHECK(a_loop_of_printf_is_cancelled_and_frees_its_stream) {
    FILE *const stream = fdopen(scratch_file(), "w");
    const pthread_t thread = start(print_for_ever, stream);
    await(&ready);
    pthread_cancel(thread);
    see_end(thread);
    SEE(ftrylockfile(stream));
    funlockfile(stream);
    fclose(stream);
}

static void *use_stream_without_points(void *stream) {
    pthread_cancel(pthread_self());
    SEE(fputs("text", stream));
    SEE(fflush(stream));
    return NULL;
}

MODEL_CHECK(a_stream_is_a_point_only_when_it_writes) {
    see_end(start(use_stream_without_points, fdopen(scratch_file(), "w")));
}

MODEL_CHECK(a_stream_can_be_opened_without_points) {
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", scratch_file());
    see_end(start(use_stream_without_points, fopen(path, "wc")));
}

static void *end_without_a_point(void *unused) {
    pthread_cancel(pthread_self());
    return unused;
}

MODEL_CHECK(a_thread_that_meets_no_point_returns) { see_end(start(end_without_a_point, NULL)); }

static void *post_and_end(void *unused) {
    sem_post(&ready);
    return unused;
}

MODEL_CHECK(a_thread_that_has_ended_is_not_cancelled) { cancel_when_ready(post_and_end); }

static void *block_all_and_pause(void *unused) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    sem_post(&ready);
    sigsuspend(&all);
    return unused;
}

MODEL_CHECK(no_mask_holds_a_cancel_off) { cancel_when_ready(block_all_and_pause); }

static void pause_in_handler(int number) {
    (void)number;
    sem_post(&ready);
    pause();
}

static void see_cleanup(void *unused) { note("cleans up %d", unused == NULL); }

static void *raise_under_cleanup(void *unused) {
    pthread_cleanup_push(see_cleanup, NULL);
    raise(SIGUSR1);
    pthread_cleanup_pop(0);
    return unused;
}

MODEL_CHECK(a_cancel_unwinds_through_a_handler) {
    handle(SIGUSR1, pause_in_handler, 0);
    cancel_when_ready(raise_under_cleanup);
}

static void *cancel_main(void *main_thread) {
    pthread_cancel((pthread_t)main_thread);
    see_end((pthread_t)main_thread);
    conclude();
    return NULL;
}

PROGRAM_CHECK(the_main_thread_is_cancelled) {
    start(cancel_main, (void *)pthread_self());
    pause();
}
