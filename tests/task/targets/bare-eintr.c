/* Reads a pipe until a signal interrupts it. It has no flag and no handler of its own. */
#include <lastcall/task.h>

#include <errno.h>
#include <signal.h>
#include <unistd.h>

static lc_task_result run(void *state) {
    (void)state;
    int ends[2];
    if (pipe(ends) != 0) {
        return LC_TASK_FAILED;
    }
    char byte = 0;
    ssize_t count = write(ends[1], "ab", 2);
    while (count > 0 && (count = read(ends[0], &byte, 1)) > 0) {
        lc_task_effect("handling a byte");
    }
    const lc_task_result result = errno == EINTR ? LC_TASK_CANCELLED : LC_TASK_FAILED;
    close(ends[0]);
    close(ends[1]);
    return result;
}

LC_TASK_ADAPTER(.name = "bare-eintr", .run = run, .signal = SIGUSR1, .max_steps = 20);
