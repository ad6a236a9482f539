/* What the library keeps about a thread. */
#ifndef LCR_THREAD_STATE_H
#define LCR_THREAD_STATE_H

#include <lcr/cond.h>
#include <lcr/thread.h>

struct lcr_thread {
    pthread_mutex_t mutex;
    pthread_cond_t unparked; /* the only thing that the thread blocks on, whatever it waits for */
    bool interrupted;        /* guarded by mutex */
    lcr_waker *wakers;       /* guarded by mutex */

    /* Used by the thread itself alone. */
    unsigned shields;
    struct lcr_token *token;
    bool exit_handled;

    /* Constant. */
    bool started_here;
    bool daemon;
    char name[32];
    lcr_guest body;
    void *argument;
    lcr_uncaught_handler on_uncaught;
    void *uncaught_context;

    /* Guarded by the registry's mutex in thread.c. */
    size_t references;
    enum { LCR_RUNNING, LCR_ENDED, LCR_BEING_JOINED, LCR_JOINED } stage;
    lcr_cond advanced;
    pthread_t id; /* set at LCR_ENDED */
    int error;    /* likewise */
};

/* Around a fork, so that the child can start threads. */
void lcr_threads_before_fork(void);
void lcr_threads_after_fork(bool is_child);

/* One wait of one thread. */
typedef struct lcr_parking {
    lcr_thread *thread;
    bool woken; /* guarded by thread->mutex */
} lcr_parking;

/* Blocks until lcr_unpark, the deadline, or until a checkpoint would fail. */
void lcr_park(lcr_parking *parking, lcr_deadline deadline);
/* The caller holds a lock that the waiter takes before it leaves, which keeps both alive. */
void lcr_unpark(void *parking);

/* The first half of lcr_unpark: the wait will end once the thread is signalled. */
void lcr_parking_end(lcr_parking *parking);

/* Wakeups put off until a mutex is free, so that the woken do not go to sleep again on it. */
enum { LCR_MOST_WAKEUPS = 16 };
typedef struct lcr_wakeups {
    size_t count;
    lcr_thread *threads[LCR_MOST_WAKEUPS];
} lcr_wakeups;

/* Takes as many waiters as fit, which the library must have started. Broadcast to the rest. */
void lcr_cond_wake_later(lcr_cond *cond, lcr_wakeups *owed);
void lcr_wakeups_deliver(const lcr_wakeups *owed);

/* Lists of wakers. The caller holds the list's lock. */
void lcr_wakers_add(lcr_waker **list, lcr_waker *waker);
void lcr_wakers_remove(lcr_waker **list, const lcr_waker *waker);
void lcr_wakers_call(const lcr_waker *list);

#endif
