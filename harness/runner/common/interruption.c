#include "harness/runner/common/interruption.h"

#include "harness/runner/common/message.h"

#include <signal.h>
#include <unistd.h>

/* Then SIGALRM ends a lastcall that is stuck, as on a pipe that nobody reads. */
enum { LAST_SECONDS = 15 };

static volatile sig_atomic_t interrupted;
static sigset_t child_signal; /* blocked, so that none is lost between two waits */

static void note_interruption(int number) {
    (void)number;
    if (!interrupted) {
        interrupted = 1;
        alarm(LAST_SECONDS);
    }
    raise(SIGCHLD);
}

void catch_interruptions(void) {
    static bool catching;
    if (catching) {
        return;
    }
    catching = true;
    sigemptyset(&child_signal);
    sigaddset(&child_signal, SIGCHLD);
    signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_SETMASK, &child_signal, NULL);
    const struct sigaction noting = {.sa_handler = note_interruption, .sa_flags = SA_RESTART};
    struct sigaction hangup;
    sigaction(SIGINT, &noting, NULL);
    sigaction(SIGTERM, &noting, NULL);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) { /* nohup */
        sigaction(SIGHUP, &noting, NULL);
    }
}

bool was_interrupted(void) { return interrupted != 0; }

void die_interrupted(void) { die(STATUS_NO_VERDICT, "interrupted"); }

void await_change(uint64_t timeout_ms) {
    const struct timespec timeout = {(time_t)(timeout_ms / 1000),
                                     (long)(timeout_ms % 1000) * 1000000};
    sigtimedwait(&child_signal, NULL, &timeout);
}
