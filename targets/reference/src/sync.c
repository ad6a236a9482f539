#include <lcr/sync.h>
#include <lcr/thread.h>

/* ---- Semaphore ---- */

void lcr_semaphore_init(lcr_semaphore *semaphore, size_t permits) {
    *semaphore = (lcr_semaphore){.permits = permits};
    pthread_mutex_init(&semaphore->mutex, NULL);
}

void lcr_semaphore_destroy(lcr_semaphore *semaphore) { pthread_mutex_destroy(&semaphore->mutex); }

lcr_status lcr_semaphore_acquire(lcr_semaphore *semaphore, lcr_deadline deadline) {
    lcr_status status = lcr_checkpoint();
    pthread_mutex_lock(&semaphore->mutex);
    while (status == LCR_OK && semaphore->permits == 0) {
        status = lcr_cond_wait(&semaphore->available, &semaphore->mutex, deadline);
    }
    if (status == LCR_OK) {
        semaphore->permits--;
    }
    pthread_mutex_unlock(&semaphore->mutex);
    return status;
}

lcr_status lcr_semaphore_acquire_uninterruptibly(lcr_semaphore *semaphore, lcr_deadline deadline) {
    lcr_shield_begin();
    const lcr_status status = lcr_semaphore_acquire(semaphore, deadline);
    lcr_shield_end();
    return status;
}

void lcr_semaphore_release(lcr_semaphore *semaphore) {
    pthread_mutex_lock(&semaphore->mutex);
    semaphore->permits++;
    lcr_cond_signal(&semaphore->available);
    pthread_mutex_unlock(&semaphore->mutex);
}

size_t lcr_semaphore_available(lcr_semaphore *semaphore) {
    pthread_mutex_lock(&semaphore->mutex);
    const size_t permits = semaphore->permits;
    pthread_mutex_unlock(&semaphore->mutex);
    return permits;
}

/* ---- Lock ---- */

void lcr_lock_init(lcr_lock *lock) {
    *lock = (lcr_lock){.owner = NULL};
    pthread_mutex_init(&lock->mutex, NULL);
}

void lcr_lock_destroy(lcr_lock *lock) { pthread_mutex_destroy(&lock->mutex); }

lcr_status lcr_lock_acquire(lcr_lock *lock, lcr_deadline deadline) {
    lcr_thread *const self = lcr_thread_self();
    pthread_mutex_lock(&lock->mutex);
    lcr_status status = lock->owner == self ? LCR_INVALID : lcr_checkpoint();
    while (status == LCR_OK && lock->owner != NULL) {
        status = lcr_cond_wait(&lock->released, &lock->mutex, deadline);
    }
    if (status == LCR_OK) {
        lock->owner = self;
    }
    pthread_mutex_unlock(&lock->mutex);
    return status;
}

lcr_status lcr_lock_acquire_uninterruptibly(lcr_lock *lock, lcr_deadline deadline) {
    lcr_shield_begin();
    const lcr_status status = lcr_lock_acquire(lock, deadline);
    lcr_shield_end();
    return status;
}

lcr_status lcr_lock_release(lcr_lock *lock) {
    pthread_mutex_lock(&lock->mutex);
    const bool held = lock->owner == lcr_thread_self();
    if (held) {
        lock->owner = NULL;
        lcr_cond_signal(&lock->released);
    }
    pthread_mutex_unlock(&lock->mutex);
    return held ? LCR_OK : LCR_INVALID;
}

lcr_status lcr_lock_wait(lcr_lock *lock, lcr_cond *cond, lcr_deadline deadline) {
    pthread_mutex_lock(&lock->mutex);
    lock->owner = NULL;
    lcr_cond_signal(&lock->released);
    const lcr_status status = lcr_cond_wait(cond, &lock->mutex, deadline);
    while (lock->owner != NULL) {
        lcr_cond_wait_uninterruptibly(&lock->released, &lock->mutex, LCR_NEVER);
    }
    lock->owner = lcr_thread_self();
    pthread_mutex_unlock(&lock->mutex);
    return status;
}

void lcr_lock_signal(lcr_lock *lock, lcr_cond *cond) {
    pthread_mutex_lock(&lock->mutex);
    lcr_cond_signal(cond);
    pthread_mutex_unlock(&lock->mutex);
}

void lcr_lock_broadcast(lcr_lock *lock, lcr_cond *cond) {
    pthread_mutex_lock(&lock->mutex);
    lcr_cond_broadcast(cond);
    pthread_mutex_unlock(&lock->mutex);
}

/* ---- Latches ---- */

void lcr_latch_init(lcr_latch *latch, size_t count) {
    *latch = (lcr_latch){.count = count};
    pthread_mutex_init(&latch->mutex, NULL);
}

void lcr_latch_destroy(lcr_latch *latch) { pthread_mutex_destroy(&latch->mutex); }

/* True if that opened it. The caller holds the latch's mutex. */
static bool count_down(lcr_latch *latch) {
    if (latch->count == 0 || --latch->count > 0) {
        return false;
    }
    lcr_cond_broadcast(&latch->opened);
    return true;
}

void lcr_latch_count_down(lcr_latch *latch) {
    pthread_mutex_lock(&latch->mutex);
    count_down(latch);
    pthread_mutex_unlock(&latch->mutex);
}

lcr_status lcr_latch_await(lcr_latch *latch, lcr_deadline deadline) {
    lcr_status status = lcr_checkpoint();
    pthread_mutex_lock(&latch->mutex);
    while (status == LCR_OK && latch->count > 0) {
        status = lcr_cond_wait(&latch->opened, &latch->mutex, deadline);
    }
    pthread_mutex_unlock(&latch->mutex);
    return status;
}

lcr_status lcr_latch_await_uninterruptibly(lcr_latch *latch, lcr_deadline deadline) {
    lcr_shield_begin();
    const lcr_status status = lcr_latch_await(latch, deadline);
    lcr_shield_end();
    return status;
}

void lcr_value_latch_init(lcr_value_latch *latch) {
    latch->value = NULL;
    lcr_latch_init(&latch->latch, 1);
}

void lcr_value_latch_destroy(lcr_value_latch *latch) { lcr_latch_destroy(&latch->latch); }

bool lcr_value_latch_set(lcr_value_latch *latch, void *value) {
    pthread_mutex_lock(&latch->latch.mutex);
    const bool first = count_down(&latch->latch);
    if (first) {
        latch->value = value;
    }
    pthread_mutex_unlock(&latch->latch.mutex);
    return first;
}

lcr_status lcr_value_latch_get(lcr_value_latch *latch, lcr_deadline deadline, void **value) {
    const lcr_status status = lcr_latch_await(&latch->latch, deadline);
    if (status == LCR_OK) {
        *value = latch->value;
    }
    return status;
}
