/* Checks a flag and then blocks, and says that whoever cancels it keeps signalling. */
#include <lastcall/task.h>

#include <signal.h>
#include <unistd.h>

static volatile sig_atomic_t stop;

static lc_task_result run(void *state) {
    (void)state;
    while (!stop) {
        lc_task_effect("serving a request");
        pause();
    }
    return LC_TASK_CANCELLED;
}

LC_TASK_ADAPTER(.name = "repeated-signal", .limits = LC_NEEDS_REPEATED_SIGNAL, .run = run,
                .flag = LC_FLAG(stop), .signal = SIGTERM);
