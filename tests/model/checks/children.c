/* Child processes, which are under the scheduler in a program and beside it in a target. */
#include "tests/model/kit/signals.h"

#include <spawn.h>

static int ends[2];

static int exit_with_three(void) { return 3; }
static int signal_parent(void) { return kill(getppid(), SIGUSR1); }
static int write_a_byte(void) { return write(ends[1], "x", 1) != 1; }
static int read_a_byte(void) { return read(ends[0], &(char){0}, 1) != 1; }

MODEL_CHECK(a_childs_end_is_signalled) {
    record(SIGCHLD, 0);
    block(SIGCHLD);
    const pid_t child = start_child(exit_with_three);
    SEE(sigsuspend(ONLY(0)));
    see_recorded();
    SEE(reap(child));
}

MODEL_CHECK(a_child_stops_continues_and_is_killed) {
    MUST(pipe(ends) == 0);
    block(SIGCHLD);
    const pid_t child = start_child(read_a_byte);
    const int numbers[] = {SIGSTOP, SIGCONT, SIGKILL};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        int status = 0;
        kill(child, numbers[i]);
        see_taken(SIGCHLD);
        HOLDS(waitpid(child, &status, WUNTRACED | WCONTINUED) == child);
        SEE(status);
    }
}

MODEL_CHECK(ignored_children_leave_nothing_to_wait_for) {
    handle(SIGCHLD, SIG_IGN, 0);
    start_child(exit_with_three);
    SEE(wait(NULL));
}

MODEL_CHECK(a_child_is_looked_at_before_it_is_reaped) {
    siginfo_t info;
    MUST(pipe(ends) == 0);
    SEE(waitpid(-1, NULL, WNOHANG));
    const pid_t child = start_child(read_a_byte);
    SEE(waitpid(child, NULL, WNOHANG));
    write_a_byte();
    SEE(waitid(P_PID, child, &info, WEXITED | WNOWAIT));
    see_info(&info);
    SEE(reap(child));
}

MODEL_CHECK(a_childs_signal_ends_a_long_wait) {
    block(SIGUSR1);
    const pid_t child = start_child(signal_parent);
    SEE(sigtimedwait(ONLY(SIGUSR1), NULL, SPAN(LONG)));
    reap(child);
}

static void post_go(int number) {
    (void)number;
    sem_post(&go);
}

MODEL_CHECK(a_childs_signal_wakes_a_program_that_would_else_be_stuck) {
    handle(SIGUSR1, post_go, 0);
    const pid_t child = start_child(signal_parent);
    await(&go);
    SEE(reap(child));
}

MODEL_CHECK(a_childs_output_comes_before_a_long_timeout) {
    MUST(pipe(ends) == 0);
    const pid_t child = start_child(write_a_byte);
    SEE(poll(&(struct pollfd){ends[0], POLLIN, 0}, 1, 60000));
    reap(child);
}

MODEL_CHECK(a_watchdog_spares_a_wait_for_a_child) {
    record(SIGALRM, 0);
    alarm(60);
    SEE(reap(start_child(exit_with_three)));
    HOLDS(alarm(0) > 0);
}

MODEL_CHECK(a_child_ends_within_the_patience_of_a_poller) {
    const pid_t child = start_child(exit_with_three);
    const int64_t until = now(CLOCK_MONOTONIC) + 60 * SECOND;
    while (waitpid(child, NULL, WNOHANG) == 0) {
        MUST(now(CLOCK_MONOTONIC) < until);
        rest(BRIEF);
    }
    note("ended");
}

MODEL_CHECK(a_short_timeout_passes_while_a_child_waits) {
    MUST(pipe(ends) == 0);
    const pid_t child = start_child(read_a_byte);
    struct pollfd watch = {(int)syscall(SYS_pidfd_open, child, 0), POLLIN, 0};
    SEE(poll(&watch, 1, 2));
    write_a_byte();
    SEE(poll(&watch, 1, -1));
    SEE(reap(child));
}

static int describe_inheritance(void) {
    struct sigaction action;
    sigaction(SIGUSR2, NULL, &action);
    raise(SIGUSR2);
    return (blocked_now() == (1UL << (SIGUSR1 - 1) | 1UL << (SIGSYS - 1))) |
           (pending_now() == 0) << 1 | (alarm(0) == 0) << 2 |
           (action.sa_sigaction == record_signal) << 3 | (recorded_count() == 1) << 4;
}

MODEL_CHECK(a_child_inherits_masks_and_actions_but_no_alarm) {
    record(SIGUSR2, 0);
    block(SIGUSR1);
    block(SIGSYS);
    raise(SIGUSR1);
    alarm(LONG_SECONDS);
    SEE(WEXITSTATUS(reap(start_child(describe_inheritance))));
    alarm(0);
}

static int64_t forked_at;

static int compare_clocks(void) {
    const int64_t passed = now(CLOCK_MONOTONIC) - forked_at;
    return passed >= BRIEF && passed < 100 * SECOND;
}

MODEL_CHECK(a_child_shares_its_parents_clock) {
    rest(10 * MILLISECOND);
    forked_at = now(CLOCK_MONOTONIC);
    SEE(WEXITSTATUS(reap(start_child(compare_clocks))));
    HOLDS(now(CLOCK_MONOTONIC) - forked_at >= BRIEF);
}

static void *fork_here(void *unused) {
    SEE(reap(start_child(exit_with_three)));
    return unused;
}

static void before_fork(void) { note("prepares"); }
static void after_fork(void) { note("goes on"); }

MODEL_CHECK(a_thread_forks_while_another_waits) {
    pthread_atfork(before_fork, after_fork, NULL);
    const pthread_t other = start(stand_by, NULL);
    on_a_thread(fork_here, NULL);
    sem_post(&go);
    finish(other);
}

MODEL_CHECK(vfork_holds_the_parent_until_the_child_ends) {
    const pid_t child = vfork(); /* NOLINT(clang-analyzer-security.insecureAPI.vfork) */
    if (child == 0) {
        _exit(4);
    }
    SEE(reap(child));
}

static void see_output(const char *command) {
    char line[128];
    FILE *const output = popen(command, "r");
    while (fgets(line, sizeof line, output) != NULL) {
        note("%s", line);
    }
    SEE(pclose(output));
}

MODEL_CHECK(a_shell_command_gives_its_output_and_status) {
    see_output("echo one; echo two; exit 2");
    SEE(system("exit 5"));
    SEE(system("kill -USR1 $$"));
    see_masks();
}

MODEL_CHECK(a_spawned_program_gets_the_mask) {
    pid_t child = 0;
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t all;
    char text[256] = "";
    char *const arguments[] = {"env", "--list-signal-handling", "true", NULL};
    sigfillset(&all);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    MUST(pipe(ends) == 0);
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
    block(SIGUSR1);
    block(SIGSYS);
    SEE(posix_spawnp(&child, "/no/such/program", NULL, NULL, arguments, environ));
    SEE(posix_spawnp(&child, "env", &actions, &attributes, arguments, environ));
    SEE(reap(child));
    SEE(read(ends[0], text, sizeof text - 1));
    note("%s", text);
}

static struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    pthread_rwlock_t table;
    pthread_barrier_t barrier;
    sem_t posted;
    int count;
} * both;

static void share_locks(int robustness) {
    pthread_mutexattr_t mutex;
    pthread_condattr_t condition;
    pthread_rwlockattr_t rwlock;
    pthread_barrierattr_t barrier;
    both = shared_memory(sizeof *both);
    pthread_mutexattr_init(&mutex);
    pthread_mutexattr_setpshared(&mutex, PTHREAD_PROCESS_SHARED);
    pthread_mutexattr_setrobust(&mutex, robustness);
    pthread_mutex_init(&both->lock, &mutex);
    pthread_condattr_init(&condition);
    pthread_condattr_setpshared(&condition, PTHREAD_PROCESS_SHARED);
    pthread_cond_init(&both->changed, &condition);
    pthread_rwlockattr_init(&rwlock);
    pthread_rwlockattr_setpshared(&rwlock, PTHREAD_PROCESS_SHARED);
    pthread_rwlock_init(&both->table, &rwlock);
    pthread_barrierattr_init(&barrier);
    pthread_barrierattr_setpshared(&barrier, PTHREAD_PROCESS_SHARED);
    pthread_barrier_init(&both->barrier, &barrier, 2);
    sem_init(&both->posted, 1, 0);
}

static int hold_locks(void) {
    pthread_mutex_lock(&both->lock);
    pthread_rwlock_wrlock(&both->table);
    sem_post(&both->posted);
    rest(BRIEF);
    both->count++;
    pthread_mutex_unlock(&both->lock);
    rest(BRIEF);
    return pthread_rwlock_unlock(&both->table);
}

MODEL_CHECK(locks_are_shared_with_a_child) {
    share_locks(PTHREAD_MUTEX_STALLED);
    const pid_t child = start_child(hold_locks);
    SEE(sem_wait(&both->posted));
    SEE(pthread_mutex_lock(&both->lock));
    SEE(both->count);
    SEE(pthread_rwlock_rdlock(&both->table));
    pthread_rwlock_unlock(&both->table);
    pthread_mutex_unlock(&both->lock);
    SEE(reap(child));
}

static int take_turns(int side) {
    pthread_mutex_lock(&both->lock);
    for (int round = 0; round < 3; round++) {
        while (both->count % 2 != side) {
            pthread_cond_wait(&both->changed, &both->lock);
        }
        both->count++;
        pthread_cond_signal(&both->changed);
    }
    return pthread_mutex_unlock(&both->lock);
}

static int take_odd_turns(void) { return take_turns(1); }

MODEL_CHECK(a_condition_is_shared_with_a_child) {
    share_locks(PTHREAD_MUTEX_STALLED);
    const pid_t child = start_child(take_odd_turns);
    take_turns(0);
    SEE(reap(child));
    SEE(both->count);
}

static int pass_barrier(void) { return pthread_barrier_wait(&both->barrier) != 0; }

MODEL_CHECK(a_barrier_is_shared_with_a_child) {
    share_locks(PTHREAD_MUTEX_STALLED);
    const pid_t child = start_child(pass_barrier);
    const int serial = pass_barrier();
    SEE(serial + WEXITSTATUS(reap(child)));
}

static int die_holding_the_lock(void) {
    pthread_mutex_lock(&both->lock);
    sem_post(&both->posted);
    rest(BRIEF);
    return 0;
}

MODEL_CHECK(a_robust_mutex_outlives_a_child) {
    share_locks(PTHREAD_MUTEX_ROBUST);
    const pid_t child = start_child(die_holding_the_lock);
    SEE(sem_timedwait(&both->posted, FROM_NOW(CLOCK_REALTIME, LONG)));
    SEE(pthread_mutex_lock(&both->lock));
    pthread_mutex_consistent(&both->lock);
    pthread_mutex_unlock(&both->lock);
    reap(child);
}

static int file;

static int hold_file_lock(void) {
    MUST(lockf(file, F_LOCK, 0) == 0);
    write_a_byte();
    rest(BRIEF);
    return 0;
}

MODEL_CHECK(a_file_lock_ends_with_the_child) {
    file = scratch_file();
    MUST(pipe(ends) == 0);
    const pid_t child = start_child(hold_file_lock);
    read_a_byte();
    SEE(lockf(file, F_LOCK, 0));
    SEE(reap(child));
}

/* Starts this program again with its arguments, so that the same check runs a second time. */
static void exec_again(void) {
    static char text[1 << 12];
    char *arguments[4] = {NULL};
    const ssize_t size = read(open("/proc/self/cmdline", O_RDONLY), text, sizeof text - 1);
    for (ssize_t at = 0, i = 0; at < size && i < 3; at += (ssize_t)strlen(text + at) + 1) {
        arguments[i++] = text + at;
    }
    setenv("MODEL_AFTER_EXEC", "1", 1);
    execv("/proc/self/exe", arguments);
    give_up(__FILE__, __LINE__, "the program starts again");
}

static bool is_after_exec(void) { return getenv("MODEL_AFTER_EXEC") != NULL; }

PROGRAM_CHECK(exec_keeps_the_mask_and_pending_signals_and_resets_handlers) {
    if (!is_after_exec()) {
        record(SIGUSR2, 0);
        handle(SIGHUP, SIG_IGN, 0);
        block(SIGSYS);
        block(SIGRTMIN);
        sigqueue(getpid(), SIGRTMIN, VALUE(6));
        exec_again();
    }
    see_masks();
    SEE(signal(SIGUSR2, SIG_DFL) == SIG_DFL);
    SEE(signal(SIGHUP, SIG_DFL) == SIG_IGN);
    see_taken(SIGRTMIN);
}

PROGRAM_CHECK(exec_keeps_an_alarm) {
    if (!is_after_exec()) {
        alarm(LONG_SECONDS);
        exec_again();
    }
    SEE(hundreds(alarm(0) * SECOND));
}

PROGRAM_CHECK(exec_keeps_the_clock) {
    if (!is_after_exec()) {
        char text[32];
        rest(10 * MILLISECOND);
        snprintf(text, sizeof text, "%ld", (long)now(CLOCK_MONOTONIC));
        setenv("MODEL_TIME", text, 1);
        exec_again();
    }
    const char *const before = getenv("MODEL_TIME");
    HOLDS(before != NULL && now(CLOCK_MONOTONIC) >= strtol(before, NULL, 10));
}

static void *exec_here(void *unused) {
    exec_again();
    return unused;
}

PROGRAM_CHECK(a_thread_calls_exec_while_others_wait) {
    if (!is_after_exec()) {
        start(stand_by, NULL);
        on_a_thread(exec_here, NULL);
    }
    sem_post(&go);
    SEE(on_a_thread(stand_by, NULL));
}

MODEL_CHECK(a_failed_exec_changes_nothing) {
    const pthread_t thread = start(stand_by, NULL);
    record(SIGSYS, 0);
    SEE(execl("/no/such/program", "program", (char *)NULL));
    raise(SIGSYS);
    see_recorded();
    sem_post(&go);
    finish(thread);
}

static int tell_the_time(void) {
    const int64_t time = now(CLOCK_MONOTONIC);
    return write(ends[1], &time, sizeof time) != sizeof time;
}

MODEL_CHECK(a_parent_that_was_busy_is_not_behind_its_reaped_child) {
    int64_t time = 0;
    MUST(pipe(ends) == 0);
    const pid_t child = start_child(tell_the_time);
    for (volatile long i = 0; i < 4000000; i++) {
    }
    reap(child);
    HOLDS(read(ends[0], &time, sizeof time) > 0 && time <= now(CLOCK_MONOTONIC));
}
