/*
 * Handles SIGINT only while it writes. It writes through a duplicate, checks that one's fclose, and
 * rightly ignores the close of the original.
 */
#include <lastcall/task.h>

#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

static volatile sig_atomic_t stop;

static void on_interrupt(int number) { stop = number; }

static bool fill(int descriptor) {
    const int copy = dup(descriptor);
    FILE *stream = copy < 0 ? NULL : fdopen(copy, "w");
    if (stream == NULL) {
        return false;
    }
    const bool written = !stop && fputs("one record\n", stream) >= 0;
    return fclose(stream) == 0 && written;
}

static lc_task_result run(void *state) {
    (void)state;
    char temporary[PATH_MAX];
    snprintf(temporary, sizeof temporary, "%s.new", lc_task_output());
    signal(SIGINT, on_interrupt);
    const int descriptor = creat(temporary, 0600);
    const bool filled = descriptor >= 0 && fill(descriptor);
    signal(SIGINT, SIG_DFL);
    close(descriptor);
    if (filled && rename(temporary, lc_task_output()) == 0) {
        return LC_TASK_DONE;
    }
    unlink(temporary);
    return stop ? LC_TASK_CANCELLED : LC_TASK_FAILED;
}

LC_TASK_ADAPTER(.name = "tidy-exit", .promises = LC_ATOMIC_OUTPUT, .run = run,
                .flag = LC_FLAG(stop), .signal = SIGINT);
