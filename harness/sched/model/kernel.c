#include "harness/sched/model/kernel.h"

#include "harness/sched/tree_wide.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LOOKS = 20000 };

TREE_WIDE static _Atomic uint64_t changes = 1;
TREE_WIDE static atomic_bool is_in_company;

void kernel_changed(void) { atomic_fetch_add_explicit(&changes, 1, memory_order_relaxed); }

bool kernel_changed_since(uint64_t *seen) {
    const uint64_t before = *seen;
    *seen = changes;
    return before != *seen;
}

void note_company(void) { is_in_company = true; }

bool has_company(void) { return is_in_company; }

void read_proc(char *text, size_t size, const char *format, ...) {
    char path[96];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(path, sizeof path, format, arguments);
    va_end(arguments);
    const long file = KERNEL(openat, AT_FDCWD, path, O_RDONLY | O_CLOEXEC);
    const long length = KERNEL(read, file, text, size - 1);
    KERNEL(close, file);
    text[length > 0 ? length : 0] = '\0';
}

char state_of_task(pid_t tid) {
    char status[128];
    read_proc(status, sizeof status, "/proc/%d/stat", tid);
    const char *const after_name = strrchr(status, ')');
    return (char)(after_name != NULL ? after_name[2] : 0);
}

long number_in_stat(pid_t process, stat_field wanted) {
    char status[1024];
    read_proc(status, sizeof status, "/proc/%d/stat", process);
    const char *at = strrchr(status, ')');
    for (unsigned field = 2; at != NULL && field < wanted; field++) {
        at = strchr(at + 1, ' ');
    }
    return at != NULL ? strtol(at, NULL, 10) : -1;
}

/* Not through opendir: a thread without the turn may hold the allocator's lock. */
bool any_number_in(const char *path, bool (*visit)(int number)) {
    const long folder = KERNEL(openat, AT_FDCWD, path, O_RDONLY | O_CLOEXEC);
    struct dirent64 room[4] = {0};
    bool found = false;
    for (long size = 1; size > 0 && !found;) {
        size = KERNEL(getdents64, folder, room, sizeof room);
        for (long at = 0; at < size && !found;) {
            const struct dirent64 *const entry = (const struct dirent64 *)((const char *)room + at);
            found = entry->d_name[0] != '.' && visit((pid_t)strtol(entry->d_name, NULL, 10));
            at += entry->d_reclen;
        }
    }
    KERNEL(close, folder);
    return found;
}

bool any_task(bool (*visit)(pid_t tid)) { return any_number_in("/proc/self/task", visit); }

static bool is_another_at_work(pid_t tid) {
    return tid != KERNEL(gettid) && state_of_task(tid) == 'R';
}

void let_signals_land(void) {
    for (unsigned looks = 0; looks < MOST_LOOKS && any_task(is_another_at_work); looks++) {
        raw_sleep(MILLISECOND / 20);
    }
}

static bool is_at_work(pid_t tid) {
    const char state = state_of_task(tid);
    return state == 'R' || state == 'D';
}

void await_rest_of(pid_t process) {
    char path[32];
    snprintf(path, sizeof path, "/proc/%d/task", process);
    for (unsigned looks = 0; looks < MOST_LOOKS && any_number_in(path, is_at_work); looks++) {
        raw_sleep(MILLISECOND / 20);
    }
}

void refuse_call(const char *what) {
    sched_stop(STOP_LOST_CONTROL, "every call is one that the scheduler models",
               "thread %u used %s, which it does not model. Try --lane native", sched_thread_id(),
               what);
}

void cast_doubt(const char *reason) {
    if (sched.record != NULL) {
        snprintf(sched.record->doubt, sizeof sched.record->doubt, "%s", reason);
    }
}
