/* System calls without libc's wrappers: each through syscall(), and by an inline instruction. */
#include "tests/model/waits/wait.h"

#include <linux/futex.h>
#include <sys/epoll.h>
#include <sys/file.h>

static long through_libc(long number, const long arguments[6]) {
    return syscall(number, arguments[0], arguments[1], arguments[2], arguments[3], arguments[4],
                   arguments[5]);
}

#define RAW(name, hindrance, manual, ...)                                      \
    WAIT_NAMED(syscall_##name, "syscall_" #name, "syscall", hindrance, manual, \
               through_libc(SYS_##name, (long[6]){__VA_ARGS__}));              \
    WAIT_NAMED(inline_##name, "inline_" #name, "syscall", hindrance, manual,   \
               inline_syscall(SYS_##name, (long[6]){__VA_ARGS__}))

#define BUFFER ((long)scene.buffer)
#define WATCH ((long)&(struct pollfd){scene.end, POLLIN, 0})

static long readable(void) {
    static fd_set set;
    FD_ZERO(&set);
    FD_SET(scene.end, &set);
    return (long)&set;
}

RAW(read, empty_pipe, RESTARTS, scene.end, BUFFER, 1);
RAW(writev, full_pipe, RESTARTS, scene.end, (long)ONE_BYTE, 1);
RAW(recvfrom, empty_socket, RESTARTS, scene.end, BUFFER, 1);
RAW(sendmsg, full_socket, RESTARTS, scene.end, (long)ONE_MESSAGE);
RAW(poll, empty_pipe, INTERRUPTED, WATCH, 1, -1);
RAW(ppoll, empty_pipe, INTERRUPTED, WATCH, 1, (long)SPAN(LONG));
RAW(select, empty_pipe, INTERRUPTED, scene.end + 1, readable());
RAW(pselect6, empty_pipe, INTERRUPTED, scene.end + 1, readable());
RAW(epoll_wait, empty_pipe, INTERRUPTED, scene.spare, BUFFER, 1, -1);
RAW(epoll_pwait, empty_pipe, INTERRUPTED, scene.spare, BUFFER, 1, -1, (long)ONLY(0), 8);
RAW(flock, locked_file, RESTARTS, scene.end, LOCK_EX);
RAW(nanosleep, nothing_to_wait_for, INTERRUPTED, (long)SPAN(LONG));
RAW(clock_nanosleep, nothing_to_wait_for, INTERRUPTED, CLOCK_REALTIME, TIMER_ABSTIME,
    (long)FAR(CLOCK_REALTIME));
RAW(pause, nothing_to_wait_for, INTERRUPTED, 0);
RAW(rt_sigsuspend, nothing_to_wait_for, INTERRUPTED, (long)ONLY(0), 8);
RAW(rt_sigtimedwait, no_signal, INTERRUPTED, (long)ONLY(SIGUSR2), 0, 0, 8);
RAW(waitid, living_child, RESTARTS, P_ALL, 0, (long)&(siginfo_t){0}, WEXITED);

static atomic_int word;

static void clear_word(void) { word = 0; }

static void set_word(void) {
    word = 1;
    syscall(SYS_futex, &word, FUTEX_WAKE_PRIVATE, 1);
}

static const obstacle unchanged_word = {clear_word, set_word, clear_word, false};

/* A waiter that comes late finds the word changed, which is as good as being woken. */
static long woken(long result) { return result == -1 && errno == EAGAIN ? 0 : result; }

#define FUTEX(title, way, manual, number, ...)                   \
    WAIT_NAMED(title, #title, "syscall", unchanged_word, manual, \
               woken(way(number, (long[6]){__VA_ARGS__})))

FUTEX(syscall_futex, through_libc, RESTARTS, SYS_futex, (long)&word, FUTEX_WAIT_PRIVATE);
FUTEX(inline_futex, inline_syscall, RESTARTS, SYS_futex, (long)&word, FUTEX_WAIT_PRIVATE);
FUTEX(timed_futex, inline_syscall, INTERRUPTED, SYS_futex, (long)&word, FUTEX_WAIT_PRIVATE, 0,
      (long)SPAN(LONG));
