/* Does what its first argument names. With a second, "mended", it does so without the mistake. */
#include "base/macros.h"
#include "tests/trees/programs/race.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

static bool is_mended;
static char **arguments;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;

static pid_t start(int (*body)(void)) {
    const pid_t child = fork();
    if (child == 0) {
        _exit(body());
    }
    return child;
}

static int status_of(pid_t child) {
    int status = -1;
    waitpid(child, &status, 0);
    return status;
}

static int nothing(void) { return 0; }
static int race(void) { return !counts_to_two(is_mended); }
static int give_up(void) { abort(); }

static int race_and_abort(void) {
    if (race() != 0) {
        abort();
    }
    return 0;
}

static int deadlock(void) {
    pthread_mutex_lock(&lock);
    return pthread_mutex_lock(&lock);
}

static int overflow(void) {
    volatile char room[1 << 12] = {0};
    return is_mended ? 0 : overflow() + room[0];
}

#define RACER ((char *[]){arguments[0], "race", is_mended ? "mended" : NULL, NULL})

static int by_fork(void) { return status_of(start(race)) != 0; }

static int by_vfork(void) {
    char *const *const racer = RACER;
    const pid_t child = vfork(); /* NOLINT(clang-analyzer-security.insecureAPI.vfork) */
    if (child == 0) {
        execve(racer[0], racer, (char *[]){NULL}); /* NOLINT(clang-analyzer-unix.Vfork) */
        _exit(127);
    }
    return status_of(child) != 0;
}

static int by_spawn(void) {
    pid_t child = 0;
    return posix_spawn(&child, arguments[0], NULL, NULL, RACER, environ) || status_of(child) != 0;
}

static int by_popen(void) {
    setenv("RACER", arguments[0], 1);
    FILE *const output = popen(is_mended ? "\"$RACER\" race mended" : "\"$RACER\" race", "r");
    return fgetc(output) != EOF || pclose(output) != 0;
}

/* The loader is not told of lastcall's library. */
static int exec_by_number(void) {
    return (int)syscall(SYS_execve, arguments[0],
                        (char *[]){arguments[0], is_mended ? "nothing" : "race", "mended", NULL},
                        (char *[]){NULL});
}

static int escape(void) { return !counts_to_two(true) + status_of(start(exec_by_number)); }

static int death_test(void) { return !WIFSIGNALED(status_of(start(give_up))); }
static int death_test_and_race(void) { return death_test() + by_fork(); }
static int crash_unasked_for(void) { return waitpid(start(give_up), NULL, 0) < 0; }
static int crash_passed_over(void) { return status_of(start(race_and_abort)) == -1; }
static int overflow_in_child(void) { return status_of(start(overflow)) != 0; }
static int hang_in_child(void) { return status_of(start(deadlock)); }

static int kill_when_late(void) {
    const pid_t child = start(deadlock);
    sleep(60);
    kill(child, SIGKILL);
    return status_of(child) != 0 && !is_mended;
}

static int spin_for_ever(void) {
    for (volatile bool spins = true; spins;) {
    }
    return 0;
}

static int kill_a_spinner(void) {
    const pid_t child = start(spin_for_ever);
    usleep(100);
    kill(child, SIGTERM);
    return !WIFSIGNALED(status_of(child));
}

static int be_a_daemon(int (*work)(void)) {
    if (fork() != 0 || setsid() < 0 || fork() != 0) {
        _exit(0);
    }
    FILE *const list = getenv("DAEMONS") != NULL ? fopen(getenv("DAEMONS"), "a") : NULL;
    if (list != NULL) {
        fprintf(list, "%d\n", getpid());
        fclose(list);
    }
    work();
    while (sleep(1) == 0) {
    }
    return 0;
}

static int race_in_daemon(void) { return be_a_daemon(race_and_abort); }
static int deadlock_in_daemon(void) { return be_a_daemon(deadlock); }

static struct {
    tally counted;
    pthread_mutex_t other;
    pthread_cond_t changed;
} * both;

static void share(void) {
    pthread_mutexattr_t mutex;
    pthread_condattr_t condition;
    pthread_mutexattr_init(&mutex);
    pthread_mutexattr_setpshared(&mutex, PTHREAD_PROCESS_SHARED);
    pthread_condattr_init(&condition);
    pthread_condattr_setpshared(&condition, PTHREAD_PROCESS_SHARED);
    both = mmap(NULL, sizeof *both, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    pthread_mutex_init(&both->counted.lock, &mutex);
    pthread_mutex_init(&both->other, &mutex);
    pthread_cond_init(&both->changed, &condition);
    both->counted.is_careful = is_mended;
}

static int add_shared(void) { return add_one(&both->counted) != NULL; }

static int race_in_shared_memory(void) {
    share();
    const pid_t child = start(add_shared);
    return add_shared() + status_of(child) + (both->counted.count != 2);
}

static int lock_both(pthread_mutex_t *first, pthread_mutex_t *second) {
    pthread_mutex_lock(first);
    pthread_mutex_lock(second);
    return pthread_mutex_unlock(second) + pthread_mutex_unlock(first);
}

static int lock_in_order(void) { return lock_both(&both->counted.lock, &both->other); }

static int deadlock_of_processes(void) {
    share();
    const pid_t child = start(lock_in_order);
    return (is_mended ? lock_in_order() : lock_both(&both->other, &both->counted.lock)) +
           status_of(child);
}

static int wake_parent(void) {
    add_shared();
    return pthread_cond_signal(&both->changed);
}

static int lose_a_shared_wakeup(void) {
    share();
    const pid_t child = start(wake_parent);
    pthread_mutex_lock(&both->counted.lock);
    if (!is_mended || both->counted.count == 0) {
        pthread_cond_wait(&both->changed, &both->counted.lock);
    }
    return pthread_mutex_unlock(&both->counted.lock) + status_of(child);
}

static void *use_lock(void *unused) {
    pthread_mutex_lock(&lock);
    pthread_mutex_unlock(&lock);
    return unused;
}

static int use_lock_in_child(void) { return use_lock(NULL) != NULL; }
static void take_lock(void) { pthread_mutex_lock(&lock); }
static void release_lock(void) { pthread_mutex_unlock(&lock); }

static int fork_under_a_lock(void) {
    pthread_t other;
    if (is_mended) {
        pthread_atfork(take_lock, release_lock, release_lock);
    }
    pthread_create(&other, NULL, use_lock, NULL);
    return status_of(start(use_lock_in_child)) + pthread_join(other, NULL);
}

static void *wait_for_ever(void *unused) {
    take_lock();
    while (pthread_cond_wait(&changed, &lock) == 0) {
    }
    return unused;
}

static int destroy_condition(void) {
    if (is_mended) {
        pthread_cond_init(&changed, NULL);
    }
    return pthread_cond_destroy(&changed);
}

static int destroy_after_fork(void) {
    pthread_t waiter;
    pthread_create(&waiter, NULL, wait_for_ever, NULL);
    sleep(1);
    return status_of(start(destroy_condition));
}

static int await_a_worker(void) { return wait_for_ever(NULL) != NULL; }
static int await_a_signal(void) { return pause(); }
static int wait_in_daemon(void) { return be_a_daemon(is_mended ? await_a_signal : await_a_worker); }

static void do_nothing(int number) { (void)number; }
static int signal_parent(void) { return kill(getppid(), SIGUSR1); }

static int miss_a_signal(void) {
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGUSR1);
    signal(SIGUSR1, do_nothing);
    sigprocmask(SIG_BLOCK, is_mended ? &set : NULL, &set);
    const pid_t child = start(signal_parent);
    sigsuspend(&set);
    return status_of(child);
}

#define WAY(name) \
    { #name, name }

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        int (*run)(void);
    } ways[] = {WAY(nothing),
                WAY(race),
                WAY(race_and_abort),
                WAY(deadlock),
                WAY(by_fork),
                WAY(by_vfork),
                WAY(by_spawn),
                WAY(by_popen),
                WAY(escape),
                WAY(death_test),
                WAY(death_test_and_race),
                WAY(crash_unasked_for),
                WAY(crash_passed_over),
                WAY(overflow_in_child),
                WAY(hang_in_child),
                WAY(kill_when_late),
                WAY(kill_a_spinner),
                WAY(race_in_daemon),
                WAY(deadlock_in_daemon),
                WAY(wait_in_daemon),
                WAY(race_in_shared_memory),
                WAY(deadlock_of_processes),
                WAY(lose_a_shared_wakeup),
                WAY(fork_under_a_lock),
                WAY(destroy_after_fork),
                WAY(miss_a_signal)};
    arguments = argv;
    is_mended = argc > 2;
    for (size_t i = 0; argc > 1 && i < COUNT_OF(ways); i++) {
        if (strcmp(argv[1], ways[i].name) == 0) {
            return ways[i].run();
        }
    }
    return 2;
}
