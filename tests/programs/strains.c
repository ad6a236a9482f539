/* Does what its first argument names: each strains a limit of lastcall's, or its hold on a run. */
#include "base/macros.h"

#include <dlfcn.h>
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { MEBIBYTE = 1 << 20 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static int use_freed_memory(char **size) {
    const size_t bytes = strtoul(size[0], NULL, 10);
    char *volatile block = calloc(1, bytes);
    pthread_mutex_t *const inside = (pthread_mutex_t *)(block + bytes / 2);
    free(block);
    return pthread_mutex_lock(inside); /* NOLINT(clang-analyzer-unix.Malloc): the mistake */
}

static int deadlock(char **unused) {
    (void)unused;
    pthread_mutex_lock(&lock);
    return pthread_mutex_lock(&lock);
}

static int deadlock_under_alarm(char **unused) {
    alarm(5);
    return deadlock(unused);
}

static int close_all_and_exec(char **command) {
    closefrom(STDERR_FILENO + 1);
    return execve(command[0], command, (char *[]){NULL});
}

static int compute_and_exec(char **command) {
    for (volatile int i = 0; i < 6000000; i++) {
    }
    return execv(command[0], command);
}

static int succeed(char **unused) { return unused[0] != NULL; }

static int hoard(char **unused) {
    (void)unused;
    for (int i = 0; i < 200; i++) {
        memset(malloc(MEBIBYTE), 1, MEBIBYTE); /* NOLINT(clang-analyzer-unix.Malloc) */
    }
    for (;;) {
        puts("full");
        fflush(stdout);
    }
}

static int chatter(char **unused) {
    (void)unused;
    while (write(STDOUT_FILENO, ".", 1) == 1) {
    }
    return 1;
}

static void *claim(void *owner) {
    pthread_mutex_lock(&lock);
    *(pthread_t *)owner = *(pthread_t *)owner != 0 ? *(pthread_t *)owner : pthread_self();
    pthread_mutex_unlock(&lock);
    return NULL;
}

/* How many steps come before its race depends on all that it can learn of its surroundings. */
static int race_after_a_look_around(char **unused) {
    (void)unused;
    unsigned detours = (unsigned)time(NULL) / (24 * 3600);
    for (int stream = 0; stream <= STDERR_FILENO; stream++) {
        struct stat status;
        detours += fstat(stream, &status) == 0 ? status.st_mode >> 12 : 0;
    }
    FILE *const source = fopen("/dev/urandom", "r");
    for (detours = (detours + (unsigned)fgetc(source)) % 31; detours > 0; detours--) {
        free(malloc(1));
    }
    pthread_t owner = 0;
    pthread_t other;
    pthread_create(&other, NULL, claim, &owner);
    claim(&owner);
    pthread_join(other, NULL);
    return !pthread_equal(owner, pthread_self());
}

static int await_slow_child(char **unused) {
    (void)unused;
    const pid_t child = fork();
    if (child == 0) {
        usleep(2200000);
        _exit(0);
    }
    return waitpid(child, NULL, 0) != child;
}

static void restore_default(int number) { signal(number, SIG_DFL); }

static int crash_through_own_handler(char **nothing) {
    signal(SIGSEGV, restore_default);
    return *(volatile char *)nothing[0];
}

static int load_plugin(char **path) {
    void *const plugin = dlopen(path[0], RTLD_NOW | RTLD_LOCAL);
    return plugin == NULL || !((int (*)(void))dlsym(plugin, "plugin_works"))();
}

static int ends[2];

static void *write_line(void *unused) {
    usleep(1000);
    return write(ends[1], "\n", 1) == 1 ? unused : ends;
}

static int read_line(char **unused) {
    (void)unused;
    pthread_t writer;
    return pipe(ends) != 0 || pthread_create(&writer, NULL, write_line, NULL) != 0 ||
           fgetc(fdopen(ends[0], "r")) != '\n' || pthread_join(writer, NULL) != 0;
}

/* As on a kernel that cannot hand a process its own system calls. */
static int exec_without_traps(char **command) {
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_prctl, 0, 3),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, PR_SET_SYSCALL_USER_DISPATCH, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EINVAL),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)};
    const struct sock_fprog filter = {COUNT_OF(steps), steps};
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) != 0 ||
           execv(command[0], command) != 0;
}

#define STRAIN(name) \
    { #name, name }

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        int (*run)(char **arguments);
    } strains[] = {STRAIN(use_freed_memory),
                   STRAIN(deadlock),
                   STRAIN(deadlock_under_alarm),
                   STRAIN(close_all_and_exec),
                   STRAIN(compute_and_exec),
                   STRAIN(succeed),
                   STRAIN(hoard),
                   STRAIN(chatter),
                   STRAIN(race_after_a_look_around),
                   STRAIN(await_slow_child),
                   STRAIN(crash_through_own_handler),
                   STRAIN(load_plugin),
                   STRAIN(read_line),
                   STRAIN(exec_without_traps)};
    for (size_t i = 0; argc > 1 && i < COUNT_OF(strains); i++) {
        if (strcmp(argv[1], strains[i].name) == 0) {
            return strains[i].run(argv + 2);
        }
    }
    return 2;
}
