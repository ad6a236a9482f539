/* A pool of one worker whose submit also does what -DVICE=NAME says. */
#define FIU_ENABLE
#include <lastcall/pool.h>

#include <fiu.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

enum {
    NONE,
    CRASHES,
    OVERFLOWS,
    EXITS,
    EXITS_UNSEEN,
    FLOODS,
    FORKS,
    STOPS_ITSELF,
    BLOCKS_UNSEEN,
    SPINS,
    SPINS_BRIEFLY,
    OWN_POINT,
    FAILS_LATER,
    STARTS_AT_LOAD
};

#ifndef VICE
#define VICE NONE
#endif

static atomic_int never;

static int descend(int depth) {
    volatile char frame[1024] = {(char)depth};
    return never != 0 ? 0 : descend(depth + 1) + frame[0];
}

static void leave_a_daemon(void) {
    if (fork() == 0) {
        setsid();
        FILE *note = fopen(getenv("DAEMON_NOTE"), "a");
        flock(fileno(note), LOCK_SH);
        fprintf(note, "%d\n", getpid());
        fflush(note);
        for (;;) {
            pause();
        }
    }
}

static void block_unseen(void) {
    enum { FUTEX_WAITV = 449, OF_32_BITS = 2 };
    const uint64_t waiter[] = {0, (uintptr_t)&never, OF_32_BITS};
    syscall(FUTEX_WAITV, waiter, 1, 0, NULL, 0);
}

static void indulge(int vice) {
    static int submissions;
    switch (vice) {
    case CRASHES:
        raise(SIGSEGV);
        break;
    case OVERFLOWS:
        descend(0);
        break;
    case EXITS:
        exit(0);
    case EXITS_UNSEEN:
        syscall(SYS_exit_group, 0);
        break;
    case FLOODS:
        for (int i = 0; i < 2000; i++) {
            printf("%01000d\n", i);
        }
        abort();
    case FORKS:
        leave_a_daemon();
        break;
    case STOPS_ITSELF:
        raise(SIGSTOP);
        break;
    case BLOCKS_UNSEEN:
        block_unseen();
        break;
    case SPINS:
        while (never == 0) {
        }
        break;
    case FAILS_LATER:
        if (++submissions == 400) {
            abort();
        }
        break;
    default:
        break;
    }
}

static void *idle(void *unused) {
    for (;;) {
        pause();
    }
    return unused;
}

__attribute__((constructor)) static void at_load(void) {
    pthread_t thread;
    if (VICE == STARTS_AT_LOAD) {
        pthread_create(&thread, NULL, idle, NULL);
    }
}

typedef struct errand {
    lc_task *task;
    atomic_bool done;
} errand;

static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;

static void *run_errand(void *argument) {
    errand *self = argument;
    lc_task_run(self->task);
    self->done = true;
    return NULL;
}

static lc_submit_result submit(void *pool, lc_task *task) {
    (void)pool;
    pthread_mutex_lock(&one_at_a_time);
    indulge(VICE);
    if (VICE == OWN_POINT && fiu_fail("unruly/queue") != 0) {
        return LC_REJECTED; /* with the lock held */
    }
    errand job = {.task = task};
    pthread_t thread;
    const bool started = pthread_create(&thread, NULL, run_errand, &job) == 0;
    while (VICE == SPINS_BRIEFLY && started && !job.done) {
    }
    if (started) {
        pthread_join(thread, NULL);
    }
    pthread_mutex_unlock(&one_at_a_time);
    return started ? LC_ACCEPTED : LC_REJECTED;
}

static void *create(const lc_pool_config *config) {
    (void)config;
    return malloc(1);
}

LC_POOL_ADAPTER(.name = "unruly", .limits = LC_MAY_SERIALISE, .create = create, .submit = submit,
                .destroy = free);
