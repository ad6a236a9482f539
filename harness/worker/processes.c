#include "harness/worker/processes.h"

#include "harness/sched/real.h"
#include "harness/sched/scheduler.h"

#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

void read_start(char *text, size_t size, const char *format, ...) {
    char path[96];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(path, sizeof path, format, arguments);
    va_end(arguments);
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    const ssize_t length = file >= 0 ? read(file, text, size - 1) : -1;
    close(file);
    text[length > 0 ? length : 0] = '\0';
}

static bool any_thread(pid_t process, visitor *visit, void *state) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/task", process);
    DIR *const tasks = opendir(path);
    if (tasks == NULL) {
        return false;
    }
    bool found = false;
    for (const struct dirent *task = readdir(tasks); task != NULL && !found;
         task = readdir(tasks)) {
        found =
            task->d_name[0] != '.' && visit(process, (pid_t)strtol(task->d_name, NULL, 10), state);
    }
    closedir(tasks);
    return found;
}

typedef struct family_walk {
    visitor *visit;
    void *state;
} family_walk;

static bool visit_children(pid_t process, pid_t tid, void *state) {
    const family_walk *const walk = state;
    char list[4096];
    read_start(list, sizeof list, "/proc/%d/task/%d/children", process, tid);
    char *rest = list;
    bool found = false;
    for (long id = strtol(rest, &rest, 10); id > 0 && *rest == ' ' && !found;
         id = strtol(rest, &rest, 10)) {
        found = walk->visit((pid_t)id, (pid_t)id, walk->state) ||
                any_thread((pid_t)id, visit_children, state);
    }
    return found;
}

static bool any_descendant(visitor *visit, void *state) {
    return visit_children(getpid(), getpid(), &(family_walk){visit, state});
}

static bool visit_threads(pid_t process, pid_t tid, void *state) {
    (void)tid;
    const family_walk *const walk = state;
    return any_thread(process, walk->visit, walk->state);
}

bool any_descendant_thread(visitor *visit, void *state) {
    return any_descendant(visit_threads, &(family_walk){visit, state});
}

static char state_of(pid_t process, pid_t tid) {
    char status[128];
    read_start(status, sizeof status, "/proc/%d/task/%d/stat", process, tid);
    const char *const after_name = strrchr(status, ')');
    return (char)(after_name != NULL ? after_name[2] : 'Z');
}

bool is_thread_running(pid_t process, pid_t tid) {
    const char state = state_of(process, tid);
    return state == 'R' || state == 'D';
}

static bool runs(pid_t process, pid_t tid, void *unused) {
    (void)unused;
    return is_thread_running(process, tid);
}

bool is_any_thread_running(pid_t process) { return any_thread(process, runs, NULL); }

static bool lives(pid_t process, pid_t tid, void *unused) {
    (void)unused;
    return state_of(process, tid) != 'Z';
}

bool is_any_thread_alive(pid_t process) { return any_thread(process, lives, NULL); }

static bool is_another_alive(pid_t process, pid_t tid, void *executor) {
    return process != *(const pid_t *)executor && state_of(process, tid) != 'Z';
}

static bool has_timeout(pid_t process, pid_t tid, void *unused) {
    (void)unused;
    static const struct {
        long number;
        size_t timeout; /* the argument that is NULL if there is none */
    } timed_calls[] = {{SYS_nanosleep, 0},    {SYS_clock_nanosleep, 2}, {SYS_futex, 3},
                       {SYS_ppoll, 2},        {SYS_pselect6, 4},        {SYS_rt_sigtimedwait, 2},
                       {SYS_semtimedop, 3},   {SYS_mq_timedsend, 4},    {SYS_mq_timedreceive, 4},
                       {SYS_io_getevents, 4}, {SYS_epoll_pwait2, 3}};
    char call[256];
    read_start(call, sizeof call, "/proc/%d/task/%d/syscall", process, tid);
    char *rest = call;
    const long number = strtol(rest, &rest, 10);
    unsigned long arguments[6];
    for (size_t i = 0; i < COUNT_OF(arguments); i++) {
        arguments[i] = strtoul(rest, &rest, 16);
    }
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(timed_calls); i++) {
        found |= number == timed_calls[i].number && arguments[timed_calls[i].timeout] != 0;
    }
    return found;
}

bool awaits_outside(pid_t executor) {
    return any_descendant(is_another_alive, &executor) || any_thread(executor, has_timeout, NULL);
}

/* Files that it maps are left out, since the system can take those pages back. */
static bool add_resident_kib(pid_t process, pid_t tid, void *sum) {
    static const char *const fields[] = {"RssAnon:", "RssShmem:"};
    char status[4096];
    read_start(status, sizeof status, "/proc/%d/task/%d/status", process, tid);
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        const char *const field = strstr(status, fields[i]);
        *(int64_t *)sum += field != NULL ? strtoll(field + strlen(fields[i]), NULL, 10) : 0;
    }
    return false;
}

int64_t resident_mib_of(pid_t process) {
    int64_t kib = 0;
    add_resident_kib(process, process, &kib);
    return kib >> 10;
}

int64_t resident_mib_of_children(void) {
    int64_t kib = 0;
    any_descendant(add_resident_kib, &kib);
    return kib >> 10;
}

static bool end_process(pid_t process, pid_t tid, void *unused) {
    (void)tid;
    (void)unused;
    kill(process, SIGKILL);
    return false;
}

void kill_children(void) { any_descendant(end_process, NULL); }

void end_children(void) {
    for (int tries = 0; tries < 2000;) {
        const pid_t orphan = waitpid(-1, NULL, WNOHANG);
        if (orphan < 0) {
            break;
        }
        if (orphan == 0) {
            kill_children();
            raw_sleep(tries < 10 ? MILLISECOND / 10 : MILLISECOND);
            tries++;
        }
    }
}
