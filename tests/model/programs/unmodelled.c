/* Makes the call that its argument names, which the scheduler does not model. */
#include <linux/futex.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum { SYSTEM_CALL_FUTEX_WAITV = 449, RING_GETS_EVENTS = 1 };

static int do_nothing(void *unused) { return unused != NULL; }

int main(int argc, char **argv) {
    static int words[2];
    static char stack[1 << 16];
    const char *const name = argc > 1 ? argv[1] : "";
    if (strcmp(name, "futex_waitv") == 0) {
        syscall(SYSTEM_CALL_FUTEX_WAITV, NULL, 0, 0, NULL, 0);
    } else if (strcmp(name, "FUTEX_WAIT_REQUEUE_PI") == 0) {
        syscall(SYS_futex, &words[0], FUTEX_WAIT_REQUEUE_PI, 1, NULL, &words[1], 0);
    } else if (strcmp(name, "io_uring_enter") == 0) {
        syscall(SYS_io_uring_enter, -1, 0, 1, RING_GETS_EVENTS, NULL, 0);
    } else if (strcmp(name, "clock_nanosleep") == 0) {
        clock_nanosleep(CLOCK_PROCESS_CPUTIME_ID, TIMER_ABSTIME, &(struct timespec){0, 1}, NULL);
    } else if (strcmp(name, "clone") == 0) {
        clone(do_nothing, stack + sizeof stack, CLONE_VM | SIGCHLD, NULL);
    }
    return 0;
}
