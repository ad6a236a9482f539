/* The moves keep account of who holds what, so that no call blocks for good or is a misuse. */
#include "tests/model/sequences/sequence.h"

enum { MUTEXES = 3 };

typedef struct mutex {
    pthread_mutex_t real;
    int type;
    bool is_robust;
    const player *owner;
    int depth;
} mutex;

static mutex mutexes[MUTEXES];
static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t rwlock;
static const player *writer;
static int reads[PLAYERS];
static sem_t semaphore;

void prepare_locks(void) {
    for (int i = 0; i < MUTEXES; i++) {
        pthread_mutexattr_t attributes;
        pthread_mutexattr_init(&attributes);
        mutexes[i].type = draw(4);
        mutexes[i].is_robust = draw(2);
        const int protocol = draw(2) ? PTHREAD_PRIO_INHERIT : PTHREAD_PRIO_NONE;
        pthread_mutexattr_settype(&attributes, mutexes[i].type);
        pthread_mutexattr_setrobust(&attributes, mutexes[i].is_robust);
        pthread_mutexattr_setprotocol(&attributes, protocol);
        note("mutex %d: type %d, robust %d, protocol %d", i, mutexes[i].type, mutexes[i].is_robust,
             protocol);
        MUST(pthread_mutex_init(&mutexes[i].real, &attributes) == 0);
    }
    pthread_rwlockattr_t attributes;
    pthread_rwlockattr_init(&attributes);
    pthread_rwlockattr_setkind_np(&attributes, draw(3));
    pthread_rwlock_init(&rwlock, &attributes);
    sem_init(&semaphore, 0, 0);
}

static clockid_t draw_clock(void) { return draw(2) ? CLOCK_MONOTONIC : CLOCK_REALTIME; }
static struct timespec draw_deadline(clockid_t clock) {
    return from_now(clock, (draw(2) * 200 - 100) * MICROSECOND);
}

static bool knows_its_owner(const mutex *lock) {
    return lock->type == PTHREAD_MUTEX_RECURSIVE || lock->type == PTHREAD_MUTEX_ERRORCHECK;
}

static void account(mutex *lock, const player *self, long result) {
    if (result == EOWNERDEAD) {
        SEE(pthread_mutex_consistent(&lock->real));
    }
    if (result == 0 || result == EOWNERDEAD) {
        lock->owner = self;
        lock->depth++;
    }
}

MOVE(lock_a_mutex) {
    mutex *const lock = &mutexes[draw(MUTEXES)];
    if (lock->owner == NULL || (lock->owner == self && knows_its_owner(lock))) {
        account(lock, self, SEE(pthread_mutex_lock(&lock->real)));
    } else {
        account(lock, self, SEE(pthread_mutex_trylock(&lock->real)));
    }
}

MOVE(lock_a_mutex_in_time) {
    mutex *const lock = &mutexes[draw(MUTEXES)];
    const clockid_t clock = draw_clock();
    const struct timespec until = draw_deadline(clock);
    if (lock->owner != self || knows_its_owner(lock)) {
        account(lock, self, SEE(pthread_mutex_clocklock(&lock->real, clock, &until)));
    }
}

static void unlock(mutex *lock) {
    if (SEE(pthread_mutex_unlock(&lock->real)) == 0 && --lock->depth == 0) {
        lock->owner = NULL;
    }
}

MOVE(unlock_a_mutex) {
    mutex *const lock = &mutexes[draw(MUTEXES)];
    if (lock->owner == self || knows_its_owner(lock) || lock->is_robust) {
        unlock(lock);
    }
}

MOVE(wait_on_a_condition) {
    mutex *const lock = &mutexes[draw(MUTEXES)];
    const clockid_t clock = draw_clock();
    const struct timespec until = draw_deadline(clock);
    if (lock->owner == self && lock->depth == 1) {
        int result = 0;
        while ((result = pthread_cond_clockwait(&condition, &lock->real, clock, &until)) == 0) {
        }
        SEE(result);
    }
}

MOVE(lock_for_reading) {
    const clockid_t clock = draw_clock();
    const struct timespec until = draw_deadline(clock);
    reads[self->index] += SEE(draw(2) ? pthread_rwlock_tryrdlock(&rwlock)
                                      : pthread_rwlock_clockrdlock(&rwlock, clock, &until)) == 0;
}

MOVE(lock_for_writing) {
    const clockid_t clock = draw_clock();
    const struct timespec until = draw_deadline(clock);
    if (SEE(draw(2) ? pthread_rwlock_trywrlock(&rwlock)
                    : pthread_rwlock_clockwrlock(&rwlock, clock, &until)) == 0) {
        writer = self;
    }
}

static bool unlock_rwlock(const player *self) {
    if (writer == self) {
        writer = NULL;
    } else if (reads[self->index] > 0) {
        reads[self->index]--;
    } else {
        return false;
    }
    return SEE(pthread_rwlock_unlock(&rwlock)) == 0;
}

MOVE(unlock_the_rwlock) { unlock_rwlock(self); }

MOVE(post_a_permit) { SEE(sem_post(&semaphore)); }

MOVE(take_a_permit) {
    const clockid_t clock = draw_clock();
    const struct timespec until = draw_deadline(clock);
    SEE(draw(2) ? sem_trywait(&semaphore) : sem_clockwait(&semaphore, clock, &until));
}

void leave_locks(const player *self, bool dies_holding) {
    while (unlock_rwlock(self)) {
    }
    for (mutex *lock = mutexes; lock < mutexes + MUTEXES; lock++) {
        if (lock->owner == self && lock->is_robust && dies_holding) {
            lock->owner = NULL;
            lock->depth = 0;
        }
        while (lock->owner == self) {
            unlock(lock);
        }
    }
}
