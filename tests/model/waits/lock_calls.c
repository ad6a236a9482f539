#include "tests/model/waits/wait.h"

#include <threads.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_spinlock_t spinlock;
static pthread_barrier_t barrier;
static sem_t semaphore;
static mtx_t c11_mutex;
static cnd_t c11_condition;
static bool has_news;

static void do_nothing(void) {}

static void take_locks(void) {
    pthread_spin_init(&spinlock, PTHREAD_PROCESS_PRIVATE);
    mtx_init(&c11_mutex, mtx_timed);
    pthread_mutex_lock(&mutex);
    pthread_rwlock_wrlock(&rwlock);
    pthread_spin_lock(&spinlock);
    mtx_lock(&c11_mutex);
}

static void give_locks(void) {
    mtx_unlock(&c11_mutex);
    pthread_spin_unlock(&spinlock);
    pthread_rwlock_unlock(&rwlock);
    pthread_mutex_unlock(&mutex);
}

static void destroy_c11_mutex(void) { mtx_destroy(&c11_mutex); }

static const obstacle taken_locks = {take_locks, give_locks, destroy_c11_mutex, false};

#define LOCK(name, unlock, object, ...)                 \
    WAIT_NAMED(name, #name, #name, taken_locks, STEADY, \
               CALL(name)(&(object), ##__VA_ARGS__) ?: unlock(&(object)))

LOCK(pthread_mutex_lock, pthread_mutex_unlock, mutex);
LOCK(pthread_mutex_timedlock, pthread_mutex_unlock, mutex, FAR(CLOCK_REALTIME));
LOCK(pthread_mutex_clocklock, pthread_mutex_unlock, mutex, CLOCK_MONOTONIC, FAR(CLOCK_MONOTONIC));
LOCK(pthread_rwlock_rdlock, pthread_rwlock_unlock, rwlock);
LOCK(pthread_rwlock_wrlock, pthread_rwlock_unlock, rwlock);
LOCK(pthread_rwlock_timedrdlock, pthread_rwlock_unlock, rwlock, FAR(CLOCK_REALTIME));
LOCK(pthread_rwlock_timedwrlock, pthread_rwlock_unlock, rwlock, FAR(CLOCK_REALTIME));
LOCK(pthread_rwlock_clockrdlock, pthread_rwlock_unlock, rwlock, CLOCK_MONOTONIC,
     FAR(CLOCK_MONOTONIC));
LOCK(pthread_rwlock_clockwrlock, pthread_rwlock_unlock, rwlock, CLOCK_REALTIME,
     FAR(CLOCK_REALTIME));
LOCK(pthread_spin_lock, pthread_spin_unlock, spinlock);
LOCK(mtx_lock, mtx_unlock, c11_mutex);
LOCK(mtx_timedlock, mtx_unlock, c11_mutex, FAR(CLOCK_REALTIME));

static void clear_news(void) {
    has_news = false;
    mtx_init(&c11_mutex, mtx_plain);
    cnd_init(&c11_condition);
}

static void tell_news(void) {
    pthread_mutex_lock(&mutex);
    mtx_lock(&c11_mutex);
    has_news = true;
    mtx_unlock(&c11_mutex);
    pthread_mutex_unlock(&mutex);
    pthread_cond_signal(&condition);
    cnd_signal(&c11_condition);
}

static void destroy_c11_objects(void) {
    cnd_destroy(&c11_condition);
    mtx_destroy(&c11_mutex);
}

static const obstacle no_news = {clear_news, tell_news, destroy_c11_objects, false};

static void unlock_either(void *lock) {
    MUST(lock == &mutex ? pthread_mutex_unlock(lock) == 0 : mtx_unlock(lock) == thrd_success);
}

#define CONDITION(name, lock, held, ...)              \
    static long loop_in_##name(void *symbol) {        \
        volatile long result = lock(&(held));         \
        pthread_cleanup_push(unlock_either, &(held)); \
        while (!has_news && result == 0) {            \
            result = CALL(name)(__VA_ARGS__);         \
        }                                             \
        pthread_cleanup_pop(1);                       \
        return result;                                \
    }                                                 \
    WAIT_NAMED(name, #name, #name, no_news, POINT, loop_in_##name(symbol))

CONDITION(pthread_cond_wait, pthread_mutex_lock, mutex, &condition, &mutex);
CONDITION(pthread_cond_timedwait, pthread_mutex_lock, mutex, &condition, &mutex,
          FAR(CLOCK_REALTIME));
CONDITION(pthread_cond_clockwait, pthread_mutex_lock, mutex, &condition, &mutex, CLOCK_MONOTONIC,
          FAR(CLOCK_MONOTONIC));
CONDITION(cnd_wait, mtx_lock, c11_mutex, &c11_condition, &c11_mutex);
CONDITION(cnd_timedwait, mtx_lock, c11_mutex, &c11_condition, &c11_mutex, FAR(CLOCK_REALTIME));

static void make_semaphore(void) { sem_init(&semaphore, 0, 0); }
static void post_semaphore(void) { sem_post(&semaphore); }
static void destroy_semaphore(void) { sem_destroy(&semaphore); }

static const obstacle no_permit = {make_semaphore, post_semaphore, destroy_semaphore, false};

PLAIN(sem_wait, "", no_permit, RESTARTS | POINT, &semaphore);
PLAIN(sem_timedwait, "", no_permit, INTERRUPTED | POINT, &semaphore, FAR(CLOCK_REALTIME));
PLAIN(sem_clockwait, "", no_permit, INTERRUPTED | POINT, &semaphore, CLOCK_MONOTONIC,
      FAR(CLOCK_MONOTONIC));

static void make_barrier(void) { pthread_barrier_init(&barrier, NULL, 2); }
static void reach_barrier(void) { pthread_barrier_wait(&barrier); }
static void destroy_barrier(void) { pthread_barrier_destroy(&barrier); }

static const obstacle open_barrier = {make_barrier, reach_barrier, destroy_barrier, false};

WAIT(pthread_barrier_wait, "", open_barrier, STEADY, CALL(pthread_barrier_wait)(&barrier) > 0);

static pthread_t other;
static bool is_joined;

static void start_other(void) {
    is_joined = false;
    other = start(stand_by, NULL);
    await(&ready);
}

static void let_other_go(void) { sem_post(&go); }

static void join_other(void) {
    if (!is_joined) {
        finish(other);
    }
}

static long joined(int result) {
    is_joined = result == 0;
    return result;
}

static const obstacle living_thread = {start_other, let_other_go, join_other, false};

WAIT(pthread_join, "", living_thread, POINT, joined(CALL(pthread_join)(other, NULL)));
WAIT(thrd_join, "", living_thread, POINT, joined(CALL(thrd_join)(other, NULL)));
WAIT(pthread_timedjoin_np, "", living_thread, POINT,
     joined(CALL(pthread_timedjoin_np)(other, NULL, FAR(CLOCK_REALTIME))));
WAIT(pthread_clockjoin_np, "", living_thread, POINT,
     joined(CALL(pthread_clockjoin_np)(other, NULL, CLOCK_MONOTONIC, FAR(CLOCK_MONOTONIC))));

/* Each attempt takes a new one. */
static pthread_once_t onces[8];
static once_flag flags[8];
static size_t attempts;

static void initialise(void) { stand_by(NULL); }
static void initialise_both(void) { call_once(&flags[attempts], initialise); }

static void *be_first(void *unused) {
    pthread_once(&onces[attempts], initialise_both);
    return unused;
}

static void begin_initialising(void) {
    MUST(++attempts < COUNT_OF(onces));
    other = start(be_first, NULL);
    await(&ready);
}

static const obstacle initialising = {begin_initialising, let_other_go, join_other, false};

PLAIN(pthread_once, "", initialising, STEADY, &onces[attempts], do_nothing);
WAIT(call_once, "", initialising, STEADY, (CALL(call_once)(&flags[attempts], do_nothing), 0));
