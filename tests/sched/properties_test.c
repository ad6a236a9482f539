/* Seeded properties of the scheduler, on random programs of locks, waits and sleeps. */
#include "base/random.h"
#include "harness/sched/model/accesses.h"
#include "tests/support/test.h"

#include <sched.h>
#include <semaphore.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 3, ACTIONS = 12, SEEDS = 150 };

static struct shared {
    sched_record record;
    unsigned broken_exclusions;
    unsigned early_wakeups;
    unsigned unlike_reruns;
    unsigned unlike_replays;
    unsigned distinct_orders;
    unsigned lost_updates;
    int64_t hours_slept;
} * shared;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static sem_t permit;
static unsigned holders;
static uint64_t order;
static uint64_t program_seed;
static atomic_int finished;

static void critical_section(void) {
    shared->broken_exclusions += ++holders != 1;
    sched_switch_point(CALLER);
    holders--;
}

static void act(rng *program) {
    const int64_t began = sched_now();
    const int64_t duration = 1 + rng_below(program, 5000);
    switch (rng_below(program, 4)) {
    case 0:
        pthread_mutex_lock(&lock);
        critical_section();
        pthread_cond_signal(&changed);
        pthread_mutex_unlock(&lock);
        break;
    case 1: {
        const struct timespec until = {(began + duration) / SECOND, (began + duration) % SECOND};
        pthread_mutex_lock(&lock);
        const int error = pthread_cond_clockwait(&changed, &lock, CLOCK_MONOTONIC, &until);
        shared->early_wakeups += error != 0 && sched_now() < began + duration;
        critical_section();
        pthread_mutex_unlock(&lock);
        break;
    }
    case 2:
        sem_wait(&permit);
        sched_yield();
        sem_post(&permit);
        break;
    default:
        nanosleep(&(struct timespec){0, duration}, NULL);
        shared->early_wakeups += sched_now() < began + duration;
    }
}

static void *follow_program(void *unused) {
    rng program = {hash_mix(program_seed, sched_thread_id())};
    for (int i = 0; i < ACTIONS; i++) {
        act(&program);
        order = hash_mix(order, sched_thread_id());
    }
    /* Under an unfair strategy this would spin for ever. */
    for (finished++; finished < THREADS;) {
        sched_switch_point(CALLER);
    }
    return unused;
}

static uint64_t run_program(const sched_plan *plan) {
    sched_begin_run(plan);
    order = 0;
    finished = 0;
    sem_init(&permit, 0, 1);
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        pthread_create(&threads[i], NULL, follow_program, NULL);
    }
    for (int i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
    }
    sched_end_run();
    return order;
}

static int by_thread_and_count(const void *left_entry, const void *right_entry) {
    const decision *left = left_entry;
    const decision *right = right_entry;
    return left->thread != right->thread ? (int)left->thread - (int)right->thread
                                         : (int)left->count - (int)right->count;
}

static void check_properties(void) {
    static decision decisions[MAX_DECISIONS];
    uint64_t previous = 0;
    for (uint32_t seed = 0; seed < SEEDS * (STRATEGY_COUNT - 1); seed++) {
        program_seed = seed / 20;
        const sched_plan plan = {
            .strategy = 1 + seed % (STRATEGY_COUNT - 1), .seed = seed, .expected_choices = 100};
        const uint64_t first = run_program(&plan);
        shared->unlike_reruns += run_program(&plan) != first;
        const uint32_t count = shared->record.decision_count;
        for (uint32_t i = 0; i < count; i++) {
            decisions[i] = shared->record.decisions[i];
        }
        qsort(decisions, count, sizeof *decisions, by_thread_and_count);
        const uint64_t replayed =
            run_program(&(sched_plan){.decisions = decisions, .decision_count = count});
        shared->unlike_replays += replayed != first || shared->record.followed != count;
        shared->distinct_orders += first != previous;
        previous = first;
    }
}

static void (*body)(void);

static void run_body(void) {
    sched_begin_run(&(sched_plan){0});
    body();
    sched_allow_exit();
    _exit(0);
}

static stop_kind under_scheduler(void (*wanted)(void)) {
    shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    body = wanted;
    const pid_t child = fork();
    if (child == 0) {
        static const sched_options options = {.controlled = true, .owns_memory = true};
        sched_prepare(true);
        sched_keep_to_core(sched_getcpu());
        sched_start(&shared->record, &options, run_body);
    }
    int status = -1;
    waitpid(child, &status, 0);
    CHECK_EQUAL(status, 0);
    return shared->record.stop.kind;
}

TEST(runs_are_sound_fair_repeatable_and_varied) {
    CHECK_EQUAL(under_scheduler(check_properties), STOP_NONE);
    CHECK_EQUAL(shared->broken_exclusions, 0);
    CHECK_EQUAL(shared->early_wakeups, 0);
    CHECK_EQUAL(shared->unlike_reruns, 0);
    CHECK_EQUAL(shared->unlike_replays, 0);
    CHECK(shared->distinct_orders > SEEDS * 2);
}

enum { PRIVATE_STEPS = 300 };

/* Made-up sites, as a target compiled with hooks would pass them. */
static const char sites[PRIVATE_STEPS + 2];
static int total;

static void *add_one_after_private_work(void *unused) {
    const int own = 0;
    const unsigned length = sched_thread_id() == 1 ? PRIVATE_STEPS : PRIVATE_STEPS / 10;
    for (unsigned i = 0; i < length; i++) {
        before_access(STEP_WRITE, &own, &sites[i]);
    }
    before_access(STEP_READ, &total, &sites[PRIVATE_STEPS]);
    const int seen = total;
    before_access(STEP_WRITE, &total, &sites[PRIVATE_STEPS + 1]);
    total = seen + 1;
    return unused;
}

/* Returns the fingerprint of its switches. */
static uint64_t add_twice(uint32_t seed, bool repeats) {
    sched_begin_run(&(sched_plan){.strategy = STRATEGY_POS, .seed = seed, .repeats = repeats});
    total = 0;
    pthread_t threads[2];
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        pthread_create(&threads[i], NULL, add_one_after_private_work, NULL);
    }
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        pthread_join(threads[i], NULL);
    }
    sched_end_run();
    return shared->record.figures.fingerprint;
}

static void count_lost_updates(void) {
    for (uint32_t seed = 0; seed < SEEDS; seed++) {
        const uint64_t first = add_twice(seed, false);
        shared->lost_updates += total != 2;
        shared->unlike_reruns += add_twice(seed, true) != first;
    }
}

/* A search that chose at every step would have the two meet in under one run of a hundred. */
TEST(private_accesses_do_not_bury_a_race) {
    CHECK_EQUAL(under_scheduler(count_lost_updates), STOP_NONE);
    CHECK(shared->lost_updates > SEEDS / 15);
    /* The rounds of a leak check depend on this. */
    CHECK_EQUAL(shared->unlike_reruns, 0);
}

static void sleep_for_hours(void) {
    const int64_t began = sched_now();
    sleep(5 * 3600);
    shared->hours_slept = sched_time_is_exact() ? (sched_now() - began) / (3600 * SECOND) : -1;
}

TEST(a_long_sleep_is_exact_and_no_hang) {
    CHECK_EQUAL(under_scheduler(sleep_for_hours), STOP_NONE);
    CHECK_EQUAL(shared->hours_slept, 5);
}

static void lock_twice(void) {
    pthread_mutex_lock(&lock);
    pthread_mutex_lock(&lock);
}

static void poll_for_ever(void) {
    while (finished == 0) {
        usleep(100);
    }
}

static void yield_for_ever(void) {
    while (finished == 0) {
        sched_yield();
    }
}

TEST(each_kind_of_hang_is_proven) {
    CHECK_EQUAL(under_scheduler(lock_twice), STOP_HANG);
    CHECK_CONTAINS(shared->record.stop.happened, "blocked");
    CHECK_EQUAL(under_scheduler(poll_for_ever), STOP_HANG);
    CHECK_CONTAINS(shared->record.stop.happened, "timers");
    CHECK_EQUAL(under_scheduler(yield_for_ever), STOP_HANG);
    CHECK_CONTAINS(shared->record.stop.happened, "spin");
}

static void spin_for_a_while(void) {
    for (int i = 0; i < 500000; i++) {
        sched_yield();
    }
}

TEST(a_bounded_spin_is_no_hang) { CHECK_EQUAL(under_scheduler(spin_for_a_while), STOP_NONE); }

static void *hold_lock_for_long(void *unused) {
    pthread_mutex_lock(&lock);
    sleep(10);
    pthread_mutex_unlock(&lock);
    return unused;
}

static void lock_in_followed_child(void) {
    pthread_t holder;
    pthread_create(&holder, NULL, hold_lock_for_long, NULL);
    sleep(1);
    const pid_t parent = getpid();
    if (sched_follow_child() && getpid() != parent) {
        pthread_mutex_lock(&lock);
    }
}

TEST(a_followed_child_has_only_the_thread_that_forked) {
    CHECK_EQUAL(under_scheduler(lock_in_followed_child), STOP_HANG);
    CHECK_EQUAL(shared->record.stop.thread_count, 1);
    CHECK_CONTAINS(shared->record.stop.threads[0].state, "held at the fork");
}
