/* Read-write locks, barriers, semaphores, spin locks, once, and futexes. */
#include "tests/model/kit/signals.h"

#include <limits.h>
#include <linux/futex.h>
#include <sys/mman.h>

static pthread_rwlock_t shared;

static void make_rwlock(int kind) {
    pthread_rwlockattr_t attributes;
    pthread_rwlockattr_init(&attributes);
    MUST(pthread_rwlockattr_setkind_np(&attributes, kind) == 0);
    MUST(pthread_rwlock_init(&shared, &attributes) == 0);
}

static void *write_once(void *unused) {
    MUST(pthread_rwlock_wrlock(&shared) == 0 && pthread_rwlock_unlock(&shared) == 0);
    return unused;
}

static void *try_reading(void *unused) {
    if (SEE(pthread_rwlock_tryrdlock(&shared)) == 0) {
        pthread_rwlock_unlock(&shared);
    }
    if (SEE(pthread_rwlock_timedrdlock(&shared, FROM_NOW(CLOCK_REALTIME, MILLISECOND))) == 0) {
        pthread_rwlock_unlock(&shared);
    }
    return unused;
}

static void *try_writing(void *unused) {
    SEE(pthread_rwlock_trywrlock(&shared));
    const int64_t until = now(CLOCK_MONOTONIC) + MILLISECOND;
    SEE(pthread_rwlock_clockwrlock(&shared, CLOCK_MONOTONIC, SPAN(until)));
    HOLDS(now(CLOCK_MONOTONIC) >= until);
    return unused;
}

static void pass_a_waiting_writer(int kind) {
    make_rwlock(kind);
    pthread_rwlock_rdlock(&shared);
    const pthread_t writer = start(write_once, NULL);
    nap();
    on_a_thread(try_reading, NULL);
    SEE(pthread_rwlock_rdlock(&shared));
    pthread_rwlock_unlock(&shared);
    pthread_rwlock_unlock(&shared);
    finish(writer);
}

MODEL_CHECK(readers_pass_a_waiting_writer) {
    pass_a_waiting_writer(PTHREAD_RWLOCK_PREFER_READER_NP);
}

MODEL_CHECK(a_plain_preference_for_writers_is_ignored) {
    pass_a_waiting_writer(PTHREAD_RWLOCK_PREFER_WRITER_NP);
}

static void await_a_queued_writer(void) {
    while (pthread_rwlock_tryrdlock(&shared) == 0) {
        pthread_rwlock_unlock(&shared);
        nap();
    }
}

MODEL_CHECK(a_preferred_writer_holds_readers_back) {
    make_rwlock(PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP);
    pthread_rwlock_rdlock(&shared);
    const pthread_t writer = start(write_once, NULL);
    await_a_queued_writer();
    on_a_thread(try_reading, NULL);
    pthread_rwlock_unlock(&shared);
    finish(writer);
    on_a_thread(try_reading, NULL);
}

static void *write_in_turn(void *unused) {
    pthread_rwlock_wrlock(&shared);
    note("the writer");
    pthread_rwlock_unlock(&shared);
    return unused;
}

static void *read_in_turn(void *unused) {
    pthread_rwlock_rdlock(&shared);
    note("the reader");
    pthread_rwlock_unlock(&shared);
    return unused;
}

MODEL_CHECK(a_preferred_writer_goes_before_a_later_reader) {
    make_rwlock(PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP);
    pthread_rwlock_rdlock(&shared);
    const pthread_t writer = start(write_in_turn, NULL);
    await_a_queued_writer();
    const pthread_t reader = start(read_in_turn, NULL);
    nap();
    pthread_rwlock_unlock(&shared);
    finish(writer);
    finish(reader);
}

MODEL_CHECK(a_writer_that_gave_up_holds_nobody_back) {
    make_rwlock(PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP);
    pthread_rwlock_rdlock(&shared);
    on_a_thread(try_writing, NULL);
    on_a_thread(try_reading, NULL);
    pthread_rwlock_unlock(&shared);
}

MODEL_CHECK(a_writer_excludes_all_and_is_told_of_its_own_deadlock) {
    make_rwlock(PTHREAD_RWLOCK_DEFAULT_NP);
    pthread_rwlock_wrlock(&shared);
    on_a_thread(try_reading, NULL);
    on_a_thread(try_writing, NULL);
    SEE(pthread_rwlock_tryrdlock(&shared));
    SEE(pthread_rwlock_rdlock(&shared));
    SEE(pthread_rwlock_wrlock(&shared));
    SEE(pthread_rwlock_unlock(&shared));
    SEE(pthread_rwlock_destroy(&shared));
}

MODEL_CHECK(a_free_rwlock_still_refuses_an_invalid_time) {
    make_rwlock(PTHREAD_RWLOCK_DEFAULT_NP);
    SEE(pthread_rwlock_timedrdlock(&shared, &(struct timespec){0, -1}));
    SEE(pthread_rwlock_timedwrlock(&shared, &(struct timespec){0, SECOND}));
    SEE(pthread_rwlock_clockrdlock(&shared, CLOCK_BOOTTIME, SPAN(0)));
    SEE(pthread_rwlock_timedwrlock(&shared, SPAN(0)));
    pthread_rwlock_unlock(&shared);
}

static pthread_barrier_t *barrier;
static atomic_int arrivals, serials;

static void *pass_rounds(void *unused) {
    for (int round = 1; round <= 4; round++) {
        arrivals++;
        const int result = pthread_barrier_wait(barrier);
        serials += result == PTHREAD_BARRIER_SERIAL_THREAD;
        MUST(arrivals >= 3 * round);
    }
    return unused;
}

MODEL_CHECK(a_barrier_names_one_thread_in_each_round) {
    barrier = malloc(sizeof *barrier);
    SEE(pthread_barrier_init(barrier, NULL, 0));
    pthread_barrier_init(barrier, NULL, 3);
    const pthread_t threads[] = {start(pass_rounds, NULL), start(pass_rounds, NULL)};
    pass_rounds(NULL);
    finish(threads[0]);
    finish(threads[1]);
    SEE(serials);
}

static void *pass_and_free(void *unused) {
    const int result = pthread_barrier_wait(barrier);
    if (result == PTHREAD_BARRIER_SERIAL_THREAD) {
        SEE(pthread_barrier_destroy(barrier));
        free(barrier);
    }
    return unused;
}

MODEL_CHECK(a_barrier_may_be_freed_by_a_thread_that_has_passed) {
    barrier = malloc(sizeof *barrier);
    pthread_barrier_init(barrier, NULL, 3);
    const pthread_t threads[] = {start(pass_and_free, NULL), start(pass_and_free, NULL)};
    pass_and_free(NULL);
    finish(threads[0]);
    finish(threads[1]);
}

MODEL_CHECK(a_semaphore_counts_to_its_limit) {
    sem_t full;
    int value = 0;
    SEE(sem_trywait(&go));
    SEE(sem_init(&full, 0, (unsigned)INT_MAX + 1));
    SEE(sem_init(&full, 0, INT_MAX));
    SEE(sem_post(&full));
    SEE(sem_wait(&full));
    sem_getvalue(&full, &value);
    SEE(value);
    const pthread_t thread = start(stand_by, NULL);
    nap();
    sem_getvalue(&go, &value);
    SEE(value);
    sem_post(&go);
    finish(thread);
}

static void *post_later(void *semaphore) {
    nap();
    sem_post(semaphore);
    return NULL;
}

MODEL_CHECK(a_named_semaphore_wakes_a_thread) {
    char name[32];
    snprintf(name, sizeof name, "/lastcall-model-%d", getpid());
    sem_t *const named = sem_open(name, O_CREAT | O_EXCL, 0600, 0);
    MUST(named != SEM_FAILED && sem_unlink(name) == 0);
    const pthread_t thread = start(post_later, named);
    SEE(sem_wait(named));
    finish(thread);
    SEE(sem_close(named));
}

MODEL_CHECK(a_semaphore_may_be_freed_by_the_thread_that_it_woke) {
    sem_t *const done = malloc(sizeof *done);
    sem_init(done, 0, 0);
    const pthread_t thread = start(post_later, done);
    SEE(sem_wait(done));
    SEE(sem_destroy(done));
    free(done);
    finish(thread);
}

MODEL_CHECK(a_taken_spin_lock_is_busy) {
    pthread_spinlock_t lock;
    SEE(pthread_spin_init(&lock, PTHREAD_PROCESS_PRIVATE));
    SEE(pthread_spin_trylock(&lock));
    SEE(pthread_spin_trylock(&lock));
    SEE(pthread_spin_unlock(&lock));
    SEE(pthread_spin_destroy(&lock));
}

static void initialise_at_second_try(void) {
    if (++arrivals == 1) {
        nap();
        pthread_exit(NULL);
    }
}

static void *call_once_more(void *unused) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, initialise_at_second_try);
    serials++;
    return unused;
}

MODEL_CHECK(once_is_tried_again_after_its_thread_exits) {
    const pthread_t threads[] = {start(call_once_more, NULL), start(call_once_more, NULL),
                                 start(call_once_more, NULL)};
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        finish(threads[i]);
    }
    note("%d tries, %d returns", arrivals, serials);
}

static atomic_int words[2];

static long futex(atomic_int *word, int operation, int value, long extra, int last) {
    return syscall(SYS_futex, word, operation | FUTEX_PRIVATE_FLAG, value, extra, &words[1], last);
}

static void *wait_on_bit_one(void *unused) {
    MUST(futex(&words[0], FUTEX_WAIT_BITSET, 0, 0, 1) == 0);
    return unused;
}

MODEL_CHECK(invalid_futex_calls_are_refused) {
    SEE(futex(&words[0], FUTEX_WAIT, 1, 0, 0));
    SEE(futex(&words[0], FUTEX_WAIT_BITSET, 0, 0, 0));
    SEE(futex((atomic_int *)((char *)words + 1), FUTEX_WAKE, 1, 0, 0));
    SEE(futex(NULL, FUTEX_WAIT, 0, 0, 0));
    SEE(futex(&words[0], FUTEX_CMP_REQUEUE, 1, 1, 5));
    SEE(futex(&words[0], FUTEX_WAKE, 1, 0, 0));
}

MODEL_CHECK(a_futex_wakes_by_bits) {
    const pthread_t thread = start(wait_on_bit_one, NULL);
    do {
        nap();
        MUST(futex(&words[0], FUTEX_WAKE_BITSET, 1, 0, 2) == 0);
    } while (futex(&words[0], FUTEX_WAKE_BITSET, 1, 0, 3) == 0);
    SEE(finish(thread));
}

MODEL_CHECK(a_futex_requeues_and_wakes_as_many_as_asked) {
    const pthread_t threads[] = {start(wait_on_bit_one, NULL), start(wait_on_bit_one, NULL),
                                 start(wait_on_bit_one, NULL)};
    for (long moved = 0; moved < 3; nap()) {
        moved += futex(&words[0], FUTEX_CMP_REQUEUE, 0, INT_MAX, 0);
    }
    SEE(futex(&words[0], FUTEX_WAKE, INT_MAX, 0, 0));
    SEE(futex(&words[1], FUTEX_WAKE, 1, 0, 0));
    SEE(futex(&words[0], FUTEX_WAKE_OP, 1, 5, FUTEX_OP(FUTEX_OP_ADD, 3, FUTEX_OP_CMP_EQ, 0)));
    SEE(words[1]);
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        finish(threads[i]);
    }
}

static void *take_inheriting_futex(void *unused) {
    SEE(futex(&words[0], FUTEX_TRYLOCK_PI, 0, 0, 0));
    SEE(futex(&words[0], FUTEX_UNLOCK_PI, 0, 0, 0));
    sem_post(&ready);
    SEE(futex(&words[0], FUTEX_LOCK_PI, 0, 0, 0));
    HOLDS((words[0] & FUTEX_TID_MASK) == gettid());
    SEE(futex(&words[0], FUTEX_UNLOCK_PI, 0, 0, 0));
    return unused;
}

MODEL_CHECK(an_inheriting_futex_is_handed_over) {
    SEE(futex(&words[0], FUTEX_LOCK_PI, 0, 0, 0));
    SEE(futex(&words[0], FUTEX_LOCK_PI, 0, 0, 0));
    const pthread_t thread = start(take_inheriting_futex, NULL);
    await(&ready);
    nap();
    MUST(futex(&words[0], FUTEX_UNLOCK_PI, 0, 0, 0) == 0);
    finish(thread);
    SEE(words[0]);
}

static void change_word(int number) { words[0] = number; }

MODEL_CHECK(a_restarted_futex_wait_compares_again) {
    handle(SIGALRM, change_word, SA_RESTART);
    ualarm(2000, 0);
    SEE(futex(&words[0], FUTEX_WAIT, 0, 0, 0));
}

static void *change_and_wake(void *word) {
    nap();
    *(atomic_int *)word = 1;
    syscall(SYS_futex, word, FUTEX_WAKE, 1);
    return NULL;
}

MODEL_CHECK(a_shared_futex_is_the_same_at_two_addresses) {
    atomic_int *const word = shared_memory(4096);
    const pthread_t thread = start(change_and_wake, mremap(word, 0, 4096, MREMAP_MAYMOVE));
    syscall(SYS_futex, word, FUTEX_WAIT, 0, NULL);
    finish(thread);
    SEE(*word);
}
