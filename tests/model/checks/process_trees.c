/* What the processes of one program do to each other, all under one scheduler. */
#include "tests/model/kit/signals.h"

#include <linux/futex.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/timerfd.h>

static int ends[2];

static int await_a_byte(void) { return read(ends[0], &(char){0}, 1) != 1; }
static int stop_and_go_on(void) { return raise(SIGSTOP) + 7; }

PROGRAM_CHECK(a_child_stops_itself_until_it_is_continued) {
    const pid_t child = start_child(stop_and_go_on);
    int status = 0;
    HOLDS(waitpid(child, &status, WUNTRACED) == child);
    SEE(status);
    kill(child, SIGCONT);
    SEE(reap(child));
}

static int write_for_ever(void) {
    close(ends[0]);
    while (write(ends[1], "x", 1) == 1) {
        rest(BRIEF / 100);
    }
    return 1;
}

PROGRAM_CHECK(a_child_dies_of_a_broken_pipe) {
    MUST(pipe(ends) == 0);
    const pid_t child = start_child(write_for_ever);
    SEE(await_a_byte());
    close(ends[0]);
    SEE(reap(child));
}

static int rest_with_a_thread(void) {
    start(stand_by, NULL);
    rest(LONG);
    return 0;
}

PROGRAM_CHECK(a_signal_ends_a_whole_group) {
    const pid_t first = start_child(rest_with_a_thread);
    const pid_t second = start_child(rest_with_a_thread);
    MUST(setpgid(first, first) == 0 && setpgid(second, first) == 0);
    rest(2 * BRIEF);
    SEE(kill(-first, SIGTERM));
    SEE(reap(first));
    SEE(reap(second));
}

static int kill_own_group(void) {
    setpgid(0, 0);
    start_child(rest_with_a_thread);
    return kill(0, SIGKILL);
}

PROGRAM_CHECK(a_child_kills_itself_with_its_group) {
    MUST(pipe(ends) == 0);
    const pid_t child = start_child(kill_own_group);
    close(ends[1]);
    SEE(await_a_byte());
    SEE(reap(child));
}

static int ring_and_wait(void) {
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = 1000}, NULL);
    return pause();
}

PROGRAM_CHECK(a_child_dies_of_its_alarm) { SEE(reap(start_child(ring_and_wait))); }

static int follow_parent(void) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    MUST(write(ends[1], "x", 1) == 1);
    return pause();
}

static int leave_a_follower(void) {
    const int outer = ends[1];
    MUST(pipe(ends) == 0);
    start_child(follow_parent);
    close(outer);
    return await_a_byte();
}

PROGRAM_CHECK(a_grandchild_dies_with_its_parent) {
    MUST(pipe(ends) == 0);
    const pid_t child = start_child(leave_a_follower);
    close(ends[1]);
    SEE(await_a_byte());
    SEE(reap(child));
}

static int timer;

static int read_the_timer(void) {
    uint64_t ticks = 0;
    return read(timer, &ticks, sizeof ticks) > 0 ? (int)ticks : -1;
}

PROGRAM_CHECK(a_timer_descriptor_ticks_once_for_two_processes) {
    timer = timerfd_create(CLOCK_MONOTONIC, 0);
    timerfd_settime(timer, 0, &(struct itimerspec){.it_value = span(2 * BRIEF)}, NULL);
    SEE(reap(start_child(read_the_timer)));
    SEE(poll(&(struct pollfd){timer, POLLIN, 0}, 1, 0));
}

static int file;

static uint32_t *map_word(void) {
    return mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
}

static int wait_at_another_address(void) {
    return (int)syscall(SYS_futex, map_word(), FUTEX_WAIT, 0, NULL);
}

PROGRAM_CHECK(a_futex_is_woken_through_another_mapping_with_its_value_unchanged) {
    file = scratch_file();
    MUST(ftruncate(file, 4096) == 0);
    uint32_t *const word = map_word();
    uint32_t *const unrelated = shared_memory(4096);
    const pid_t child = start_child(wait_at_another_address);
    while (syscall(SYS_futex, word, FUTEX_WAKE, 1) == 0) {
        rest(BRIEF);
        MUST(syscall(SYS_futex, unrelated, FUTEX_WAKE, 1) == 0);
    }
    SEE(reap(child));
}

static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER;

static void take_guard(void) { pthread_mutex_lock(&guard); }
static void release_guard(void) { pthread_mutex_unlock(&guard); }

static int use_guard(void) {
    take_guard();
    release_guard();
    return pthread_mutex_destroy(&guard);
}

PROGRAM_CHECK(a_handler_of_fork_releases_a_mutex_in_the_child) {
    pthread_atfork(take_guard, release_guard, release_guard);
    SEE(reap(start_child(use_guard)));
}

static pthread_once_t once = PTHREAD_ONCE_INIT;
static int initialised;

static void initialise_slowly(void) { stand_by(NULL); }
static void initialise_quickly(void) { initialised = 9; }

static void *run_once(void *unused) {
    pthread_once(&once, initialise_slowly);
    return unused;
}

static int run_once_again(void) { return pthread_once(&once, initialise_quickly) + initialised; }

PROGRAM_CHECK(a_child_runs_an_initialiser_that_its_parent_is_in) {
    const pthread_t thread = start(run_once, NULL);
    await(&ready);
    SEE(reap(start_child(run_once_again)));
    sem_post(&go);
    finish(thread);
}

static int start_on_own_stack(void *unused) {
    (void)unused;
    rest(BRIEF);
    return await_a_byte() + 5;
}

PROGRAM_CHECK(a_clone_with_its_own_stack_is_a_child) {
    static char stack[1 << 18] __attribute__((aligned(16)));
    MUST(pipe(ends) == 0);
    const pid_t child = clone(start_on_own_stack, stack + sizeof stack, SIGCHLD, NULL);
    SEE(write(ends[1], "x", 1));
    SEE(reap(child));
}

static void *end_holding(void *mutex) {
    pthread_mutex_lock(mutex);
    MUST(write(ends[1], "x", 1) == 1);
    rest(BRIEF);
    return NULL;
}

static pthread_mutex_t *robust;

static int let_a_thread_end(void) {
    start(end_holding, robust);
    return pause();
}

PROGRAM_CHECK(a_robust_mutex_outlives_a_thread_of_another_process) {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
    pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
    robust = shared_memory(sizeof(pthread_mutex_t));
    pthread_mutex_init(robust, &attributes);
    MUST(pipe(ends) == 0);
    const pid_t child = start_child(let_a_thread_end);
    await_a_byte();
    SEE(pthread_mutex_lock(robust));
    kill(child, SIGKILL);
    SEE(reap(child));
}

static int tell_entropy(void) {
    uint64_t drawn = 0;
    return getentropy(&drawn, sizeof drawn) + (write(ends[1], &drawn, sizeof drawn) < 0);
}

PROGRAM_CHECK(two_children_draw_different_numbers) {
    uint64_t drawn[2];
    MUST(pipe(ends) == 0);
    reap(start_child(tell_entropy));
    reap(start_child(tell_entropy));
    HOLDS(read(ends[0], drawn, sizeof drawn) == sizeof drawn && drawn[0] != drawn[1]);
}
