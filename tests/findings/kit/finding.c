#include "tests/findings/kit/finding.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

enum { POLL_US = 1000, LINGER_US = 200000 };

static _Atomic(const char *) awaited_defect;
static atomic_int starts_left = INT_MAX;
static atomic_int arrived;
static atomic_bool gate_is_open;

static void say(const char *text) {
    if (write(STDOUT_FILENO, text, strlen(text)) < 0) {
        _exit(2);
    }
}

void conclude(bool shown, const char *defect) {
    say(shown ? "shown: " : "not shown: ");
    say(defect);
    say("\n");
    _exit(shown ? 0 : 1);
}

static void on_symptom(int number) {
    (void)number;
    conclude(true, awaited_defect);
}

static void watch_for(int number, const char *defect) {
    awaited_defect = defect;
    sigaction(number, &(struct sigaction){.sa_handler = on_symptom}, NULL);
}

void hang_shows(const char *defect) {
    watch_for(SIGALRM, defect);
    alarm(1);
}

void crash_shows(const char *defect) {
    watch_for(SIGABRT, defect);
    watch_for(SIGSEGV, defect);
}

void allow_thread_starts(int count) { starts_left = count; }

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*body)(void *),
                   void *argument) {
    __typeof__(&pthread_create) real = dlsym(RTLD_NEXT, "pthread_create");
    return starts_left-- > 0 ? real(thread, attributes, body, argument) : EAGAIN;
}

int other_threads(void) {
    DIR *threads = opendir("/proc/self/task");
    if (!threads) {
        conclude(false, "/proc/self/task cannot be read");
    }
    int count = 0;
    for (const struct dirent *entry = readdir(threads); entry; entry = readdir(threads)) {
        count += entry->d_name[0] != '.';
    }
    closedir(threads);
    return count - 1;
}

void wait_at_gate(void *unused) {
    (void)unused;
    arrived++;
    while (!gate_is_open) {
        usleep(POLL_US);
    }
}

void open_gate(void) { gate_is_open = true; }
int arrivals(void) { return arrived; }

void await_arrivals(int count) {
    while (arrived < count) {
        usleep(POLL_US);
    }
}

void let_others_block(void) { usleep(LINGER_US); }
