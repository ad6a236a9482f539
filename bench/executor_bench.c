/*
 * Task throughput and stop latency of the reference executor and of GThreadPool. Both get the same
 * work, in rounds that take turns at going first, and each round yields one ratio.
 */
#include "base/memory.h"
#include "bench/bench.h"
#include "bench/statistics.h"

#include <lcr/executor.h>
#include <lcr/sync.h>

#include <glib.h>
#include <malloc.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { TASKS = 100000, BACKLOG = 10000 };

typedef struct work {
    void (*run)(void *state);
    void *state;
} work;

typedef struct contender {
    void *(*create)(unsigned workers); /* with all of them started */
    void (*submit)(void *pool, work *task);
    /* Returns once no task runs or ever will. The pool's threads end and free it by themselves. */
    void (*stop)(void *pool, bool abruptly);
} contender;

static void require(bool holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "lastcall-bench: %s\n", what);
        exit(3);
    }
}

/* ---- The two pools ---- */

static int reference_run(void *task) {
    const work *const item = task;
    item->run(item->state);
    return 0;
}

static void *reference_create(unsigned workers) {
    lcr_executor *executor;
    require(lcr_executor_create(&executor, &(lcr_executor_config){.core_size = workers}) ==
                    LCR_OK &&
                lcr_executor_prestart(executor) == LCR_OK,
            "the reference executor did not start");
    return executor;
}

static void reference_submit(void *pool, work *task) {
    const lcr_task item = {.run = reference_run, .argument = task};
    require(lcr_executor_execute(pool, &item, LCR_NEVER) == LCR_OK, "a task was refused");
}

static void reference_stop(void *pool, bool abruptly) {
    if (abruptly) {
        lcr_executor_shutdown_now(pool);
    } else {
        lcr_executor_shutdown(pool);
    }
    require(lcr_executor_await_termination(pool, LCR_NEVER) == LCR_OK, "the stop failed");
    lcr_executor_abandon(pool);
}

static void glib_run(gpointer task, gpointer unused) {
    (void)unused;
    reference_run(task);
}

static void *glib_create(unsigned workers) {
    GThreadPool *const pool = g_thread_pool_new(glib_run, NULL, (gint)workers, TRUE, NULL);
    require(pool != NULL, "GLib's pool did not start");
    return pool;
}

static void glib_submit(void *pool, work *task) {
    require(g_thread_pool_push(pool, task, NULL), "a task was refused");
}

static void glib_stop(void *pool, bool abruptly) { g_thread_pool_free(pool, abruptly, TRUE); }

static const contender reference = {reference_create, reference_submit, reference_stop};
static const contender glib = {glib_create, glib_submit, glib_stop};

/* ---- The trials ---- */

static void count_up(void *counter) {
    atomic_fetch_add_explicit((atomic_uint *)counter, 1, memory_order_relaxed);
}

static timing run_tasks(const contender *side, unsigned workers) {
    atomic_uint ran = 0;
    work task = {count_up, &ran};
    void *const pool = side->create(workers);
    const timing start = timing_now();
    for (unsigned i = 0; i < TASKS; i++) {
        side->submit(pool, &task);
    }
    side->stop(pool, false);
    const timing taken = timing_since(start);
    require(ran == TASKS, "a task was lost");
    return taken;
}

typedef struct gate {
    lcr_latch reached, opened, ended;
    pthread_key_t at_thread_end;
    timing start;
    pthread_mutex_t mutex;
    timing until_ended; /* guarded by mutex */
} gate;

/* The thread reads the clock itself, or the time would include waking the one that measures. */
static void note_thread_end(void *state) {
    gate *const shared = state;
    const timing taken = timing_since(shared->start);
    pthread_mutex_lock(&shared->mutex);
    shared->until_ended = taken.wall > shared->until_ended.wall ? taken : shared->until_ended;
    pthread_mutex_unlock(&shared->mutex);
    lcr_latch_count_down(&shared->ended);
}

static void pass_gate(void *state) {
    gate *const shared = state;
    pthread_setspecific(shared->at_thread_end, shared);
    lcr_latch_count_down(&shared->reached);
    lcr_latch_await_uninterruptibly(&shared->opened, LCR_NEVER);
}

static void nap(void *unused) {
    (void)unused;
    lcr_sleep_uninterruptibly(LCR_MILLISECOND / 10);
}

/* Every worker has run a task beforehand, so that no thread is still starting. */
static timing time_stop(const contender *side, unsigned workers, unsigned backlog,
                        bool until_threads_end) {
    gate shared = {.mutex = PTHREAD_MUTEX_INITIALIZER};
    lcr_latch_init(&shared.reached, workers);
    lcr_latch_init(&shared.opened, 1);
    lcr_latch_init(&shared.ended, workers);
    require(pthread_key_create(&shared.at_thread_end, note_thread_end) == 0, "no thread key");
    work hold = {pass_gate, &shared};
    work sleeper = {nap, NULL};
    void *const pool = side->create(workers);
    for (unsigned i = 0; i < workers + backlog; i++) {
        side->submit(pool, i < workers ? &hold : &sleeper);
    }
    lcr_latch_await(&shared.reached, LCR_NEVER);
    lcr_latch_count_down(&shared.opened);
    lcr_sleep(2 * LCR_MILLISECOND);
    shared.start = timing_now();
    side->stop(pool, backlog > 0);
    const timing until_stopped = timing_since(shared.start);
    lcr_latch_await(&shared.ended, LCR_NEVER);
    pthread_key_delete(shared.at_thread_end);
    lcr_latch_destroy(&shared.reached);
    lcr_latch_destroy(&shared.opened);
    lcr_latch_destroy(&shared.ended);
    return until_threads_end ? shared.until_ended : until_stopped;
}

static timing stop_idle(const contender *side, unsigned workers) {
    return time_stop(side, workers, 0, false);
}

static timing stop_busy(const contender *side, unsigned workers) {
    return time_stop(side, workers, BACKLOG, false);
}

static timing end_threads(const contender *side, unsigned workers) {
    return time_stop(side, workers, 0, true);
}

/* ---- The comparison ---- */

typedef struct trial {
    const char *name;
    timing (*run)(const contender *side, unsigned workers);
    size_t rounds;
    bool trims; /* malloc gives freed memory back to the kernel, as it does by default */
} trial;

enum { OURS, THEIRS, WALL_RATIO, CPU_RATIO, SERIES };

static void compare(const trial *test, unsigned workers) {
    const size_t rounds = test->rounds;
    double *const samples = xcalloc(SERIES * rounds, sizeof *samples);
    for (size_t round = 0; round < rounds; round++) {
        timing taken[2];
        for (size_t turn = 0; turn < 2; turn++) {
            const size_t side = (round + turn) % 2;
            taken[side] = test->run(side == OURS ? &reference : &glib, workers);
            lcr_sleep(LCR_MILLISECOND); /* threads are still ending */
        }
        samples[OURS * rounds + round] = taken[OURS].wall;
        samples[THEIRS * rounds + round] = taken[THEIRS].wall;
        samples[WALL_RATIO * rounds + round] = taken[THEIRS].wall / taken[OURS].wall;
        samples[CPU_RATIO * rounds + round] = taken[THEIRS].cpu / taken[OURS].cpu;
    }
    printf("%-15s %7u %6zu", test->name, workers, rounds);
    for (size_t series = 0; series < SERIES; series++) {
        const summary of = summarise(&samples[series * rounds], rounds);
        if (series < WALL_RATIO) {
            printf(" %9.0f us", of.median * 1e6);
        } else {
            printf("  %5.2f (%.2f-%.2f)", of.median, of.lower_quartile, of.upper_quartile);
        }
    }
    putchar('\n');
    free(samples);
}

/* In a process of its own, since a crowded trial leaves GLib's memory scattered for the next. */
static void compare_apart(const trial *test, unsigned workers) {
    const pid_t child = fork();
    if (child == 0) {
        if (!test->trims) {
            mallopt(M_TRIM_THRESHOLD, INT_MAX);
        }
        compare(test, workers);
        exit(0);
    }
    int status = -1;
    require(child > 0 && waitpid(child, &status, 0) == child && status == 0, "a trial failed");
}

void bench_executor(void) {
    static const trial trials[] = {{"throughput", run_tasks, 21, true},
                                   {"  no trimming", run_tasks, 21, false},
                                   {"graceful stop", stop_idle, 201, true},
                                   {"threads gone", end_threads, 201, true},
                                   {"abrupt stop", stop_busy, 51, true}};
    g_thread_pool_set_max_unused_threads(0); /* or GLib would keep some threads for later pools */
    printf("Throughput: %d empty tasks from one thread, until the last has run. GLib keeps its\n"
           "queue's memory between pools, so 'no trimming' makes malloc keep the reference's too.\n"
           "Graceful stop: of an idle pool. Threads gone: the same, until its threads run their\n"
           "last destructor. CPU time is coarse over a stop's few microseconds.\n"
           "Abrupt stop: with %d tasks of 0.1 ms waiting.\n"
           "Ratios are GLib's time over the reference's, so above 1 the reference is ahead:\n"
           "the median and middle half of interleaved rounds.\n\n",
           TASKS, BACKLOG);
    printf("%-15s %7s %6s %12s %12s  %-17s  %s\n", "", "workers", "rounds", "reference", "GLib",
           "wall ratio", "CPU ratio");
    for (size_t i = 0; i < COUNT_OF(trials); i++) {
        for (unsigned workers = 1; workers <= 4; workers *= 2) {
            compare_apart(&trials[i], workers);
        }
    }
}
