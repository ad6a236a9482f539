/* Every kind of mutex, and conditions over them. */
#include "tests/model/kit/helpers.h"

static pthread_mutex_t lock;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int count;

static void make(int type, int protocol, int robustness) {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    MUST(pthread_mutexattr_settype(&attributes, type) == 0);
    MUST(pthread_mutexattr_setprotocol(&attributes, protocol) == 0);
    MUST(pthread_mutexattr_setrobust(&attributes, robustness) == 0);
    MUST(pthread_mutex_init(&lock, &attributes) == 0);
}

static void *find_it_taken(void *unused) {
    SEE(pthread_mutex_trylock(&lock));
    const int64_t until = now(CLOCK_REALTIME) + MILLISECOND;
    SEE(pthread_mutex_timedlock(&lock, SPAN(until)));
    HOLDS(now(CLOCK_REALTIME) >= until);
    SEE(pthread_mutex_clocklock(&lock, CLOCK_MONOTONIC, FROM_NOW(CLOCK_MONOTONIC, MILLISECOND)));
    SEE(pthread_mutex_clocklock(&lock, CLOCK_BOOTTIME, SPAN(0)));
    SEE(pthread_mutex_timedlock(&lock, &(struct timespec){1, SECOND}));
    return unused;
}

static void *count_up(void *unused) {
    for (int i = 0; i < 5; i++) {
        MUST(pthread_mutex_lock(&lock) == 0);
        const int before = count;
        sched_yield();
        count = before + 1;
        pthread_cond_signal(&changed);
        MUST(pthread_mutex_unlock(&lock) == 0);
    }
    return unused;
}

static void try_kind(int type, int protocol, int robustness) {
    make(type, protocol, robustness);
    SEE(pthread_mutex_timedlock(&lock, SPAN(0)));
    on_a_thread(find_it_taken, NULL);
    const pthread_t threads[] = {start(count_up, NULL), start(count_up, NULL)};
    while (count < 10) {
        MUST(pthread_cond_wait(&changed, &lock) == 0);
    }
    SEE(pthread_mutex_unlock(&lock));
    finish(threads[0]);
    finish(threads[1]);
    SEE(count);
    SEE(pthread_mutex_destroy(&lock));
}

#define KIND(name, type, protocol, robustness)                                               \
    MODEL_CHECK(name##_excludes) {                                                           \
        try_kind(PTHREAD_MUTEX_##type, PTHREAD_PRIO_##protocol, PTHREAD_MUTEX_##robustness); \
    }

KIND(a_normal_mutex, NORMAL, NONE, STALLED)
KIND(an_adaptive_mutex, ADAPTIVE_NP, NONE, STALLED)
KIND(a_recursive_mutex, RECURSIVE, NONE, STALLED)
KIND(an_error_checking_mutex, ERRORCHECK, NONE, STALLED)
KIND(a_robust_mutex, NORMAL, NONE, ROBUST)
KIND(a_robust_recursive_mutex, RECURSIVE, NONE, ROBUST)
KIND(an_inheriting_mutex, NORMAL, INHERIT, STALLED)
KIND(an_inheriting_error_checking_mutex, ERRORCHECK, INHERIT, STALLED)
KIND(an_inheriting_robust_mutex, NORMAL, INHERIT, ROBUST)

static void *unlock_as_a_stranger(void *unused) {
    SEE(pthread_mutex_unlock(&lock));
    SEE(pthread_cond_timedwait(&changed, &lock, SPAN(0)));
    return unused;
}

static void try_misuse(int protocol, int robustness) {
    make(PTHREAD_MUTEX_ERRORCHECK, protocol, robustness);
    SEE(pthread_mutex_unlock(&lock));
    SEE(pthread_mutex_lock(&lock));
    SEE(pthread_mutex_lock(&lock));
    SEE(pthread_mutex_trylock(&lock));
    SEE(pthread_mutex_timedlock(&lock, FROM_NOW(CLOCK_REALTIME, LONG)));
    on_a_thread(unlock_as_a_stranger, NULL);
    SEE(pthread_mutex_unlock(&lock));
}

MODEL_CHECK(an_error_checking_mutex_reports_misuse) {
    try_misuse(PTHREAD_PRIO_NONE, PTHREAD_MUTEX_STALLED);
}

MODEL_CHECK(an_inheriting_mutex_reports_misuse) {
    try_misuse(PTHREAD_PRIO_INHERIT, PTHREAD_MUTEX_STALLED);
}

MODEL_CHECK(a_robust_mutex_reports_misuse) { try_misuse(PTHREAD_PRIO_NONE, PTHREAD_MUTEX_ROBUST); }

MODEL_CHECK(a_normal_robust_mutex_refuses_a_stranger) {
    make(PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_NONE, PTHREAD_MUTEX_ROBUST);
    pthread_mutex_lock(&lock);
    on_a_thread(unlock_as_a_stranger, NULL);
    SEE(pthread_mutex_unlock(&lock));
}

MODEL_CHECK(a_normal_mutex_times_out_for_its_owner) {
    make(PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_NONE, PTHREAD_MUTEX_STALLED);
    pthread_mutex_lock(&lock);
    find_it_taken(NULL);
    pthread_mutex_unlock(&lock);
}

static void *try_once(void *unused) {
    if (SEE(pthread_mutex_trylock(&lock)) == 0) {
        pthread_mutex_unlock(&lock);
    }
    return unused;
}

MODEL_CHECK(a_recursive_mutex_counts) {
    for (int protocol = PTHREAD_PRIO_NONE; protocol <= PTHREAD_PRIO_INHERIT; protocol++) {
        make(PTHREAD_MUTEX_RECURSIVE, protocol, PTHREAD_MUTEX_STALLED);
        SEE(pthread_mutex_lock(&lock));
        SEE(pthread_mutex_trylock(&lock));
        SEE(pthread_mutex_timedlock(&lock, SPAN(0)));
        for (int i = 0; i < 4; i++) {
            SEE(pthread_mutex_unlock(&lock));
            on_a_thread(try_once, NULL);
        }
        pthread_mutex_destroy(&lock);
    }
}

static void *die_holding_it(void *unused) {
    pthread_mutex_lock(&lock);
    sem_post(&ready);
    nap();
    return unused;
}

static void try_recovery(int protocol) {
    make(PTHREAD_MUTEX_NORMAL, protocol, PTHREAD_MUTEX_ROBUST);
    const pthread_t owner = start(die_holding_it, NULL);
    await(&ready);
    SEE(pthread_mutex_lock(&lock));
    finish(owner);
    SEE(pthread_mutex_consistent(&lock));
    SEE(pthread_mutex_consistent(&lock));
    SEE(pthread_mutex_unlock(&lock));
    on_a_thread(die_holding_it, NULL);
    SEE(pthread_mutex_trylock(&lock));
    SEE(pthread_mutex_unlock(&lock));
    SEE(pthread_mutex_lock(&lock));
    SEE(pthread_mutex_timedlock(&lock, SPAN(0)));
    SEE(pthread_mutex_destroy(&lock));
}

MODEL_CHECK(a_robust_mutex_outlives_its_owner) { try_recovery(PTHREAD_PRIO_NONE); }

MODEL_CHECK(an_inheriting_robust_mutex_outlives_its_owner) { try_recovery(PTHREAD_PRIO_INHERIT); }

MODEL_CHECK(a_robust_mutex_outlives_a_detached_owner) {
    make(PTHREAD_MUTEX_RECURSIVE, PTHREAD_PRIO_NONE, PTHREAD_MUTEX_ROBUST);
    pthread_detach(start(die_holding_it, NULL));
    await(&ready);
    SEE(pthread_mutex_timedlock(&lock, FROM_NOW(CLOCK_REALTIME, LONG)));
    pthread_mutex_consistent(&lock);
    SEE(pthread_mutex_unlock(&lock));
}

static void *signal_and_die(void *unused) {
    pthread_mutex_lock(&lock);
    pthread_cond_signal(&changed);
    return unused;
}

MODEL_CHECK(a_condition_tells_of_a_dead_owner) {
    make(PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_NONE, PTHREAD_MUTEX_ROBUST);
    pthread_mutex_lock(&lock);
    const pthread_t thread = start(signal_and_die, NULL);
    int result = 0;
    while ((result = pthread_cond_wait(&changed, &lock)) == 0) {
    }
    SEE(result);
    pthread_mutex_consistent(&lock);
    pthread_mutex_unlock(&lock);
    finish(thread);
}

MODEL_CHECK(a_mutex_keeps_its_ceiling) {
    int ceiling = 0;
    make(PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_PROTECT, PTHREAD_MUTEX_STALLED);
    SEE(pthread_mutex_setprioceiling(&lock, 5, &ceiling));
    SEE(ceiling);
    SEE(pthread_mutex_getprioceiling(&lock, &ceiling));
    SEE(ceiling);
    on_a_thread(try_once, NULL);
    SEE(pthread_mutex_destroy(&lock));
}

static void *lock_in_real_time(void *unused) {
    /* Only a privileged thread has a priority that can be raised to a ceiling. */
    if (SEE(pthread_setschedparam(pthread_self(), SCHED_RR, &(struct sched_param){1})) == 0) {
        try_kind(PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_PROTECT, PTHREAD_MUTEX_STALLED);
    }
    return unused;
}

MODEL_CHECK(a_mutex_with_a_ceiling_excludes) { on_a_thread(lock_in_real_time, NULL); }

static void *wait_for_a_count(void *unused) {
    pthread_mutex_lock(&lock);
    sem_post(&ready);
    while (count == 0) {
        pthread_cond_wait(&changed, &lock);
    }
    pthread_mutex_unlock(&lock);
    return unused;
}

MODEL_CHECK(a_condition_may_be_destroyed_right_after_a_broadcast) {
    pthread_t threads[3];
    make(PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_NONE, PTHREAD_MUTEX_STALLED);
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        threads[i] = start(wait_for_a_count, NULL);
        await(&ready);
    }
    pthread_mutex_lock(&lock);
    count = 1;
    SEE(pthread_cond_broadcast(&changed));
    SEE(pthread_cond_destroy(&changed));
    memset(&changed, 0xff, sizeof changed);
    pthread_mutex_unlock(&lock);
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        finish(threads[i]);
    }
}

MODEL_CHECK(a_condition_forgets_a_signal_that_nobody_awaited) {
    make(PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_NONE, PTHREAD_MUTEX_STALLED);
    pthread_cond_signal(&changed);
    pthread_cond_broadcast(&changed);
    pthread_mutex_lock(&lock);
    SEE(pthread_cond_timedwait(&changed, &lock, FROM_NOW(CLOCK_REALTIME, MILLISECOND)));
    pthread_mutex_unlock(&lock);
}
