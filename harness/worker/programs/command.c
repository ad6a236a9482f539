#include "harness/worker/programs/command.h"

#include "base/memory.h"
#include "harness/sched/real.h"
#include "harness/worker/defects/place.h"
#include "harness/worker/processes.h"
#include "harness/worker/programs/folder.h"
#include "harness/worker/programs/terms.h"
#include "harness/worker/requests.h"
#include "harness/worker/session.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { OUTPUT_QUOTED = 600, TICK_MS = 50, BLIND_TICK_MS = 2, NOT_EXECUTABLE = 126, NOT_FOUND };

static int open_output(const command *given, int flags) {
    char *const path = xasprintf("%s/%s.output", terms.scratch, given->option);
    const int output = open(path, flags | O_CLOEXEC, S_IRUSR | S_IWUSR);
    free(path);
    return output;
}

pid_t command_start(const command *given) {
    const pid_t child = fork();
    if (child < 0) {
        answer_at_once(
            failure_answer("cannot start the --%s command: %s", given->option, strerror(errno)));
    }
    if (child > 0) {
        return child;
    }
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    const int output = open_output(given, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND);
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(output, STDOUT_FILENO);
    dup2(output, STDERR_FILENO);
    folder_enter();
    if (given->variable != NULL) {
        putenv(xstrdup(given->variable));
    }
    execl("/bin/sh", "sh", "-c", "--", given->text, (char *)NULL);
    perror("/bin/sh");
    _exit(NOT_FOUND);
}

static bool is_told_to_end(void) {
    sigset_t pending;
    return sigpending(&pending) == 0 &&
           (sigismember(&pending, SIGTERM) == 1 || sigismember(&pending, SIGINT) == 1 ||
            sigismember(&pending, SIGHUP) == 1);
}

bool command_run(const command *given, int *status) {
    const pid_t child = command_start(given);
    struct pollfd end = {.fd = (int)KERNEL(pidfd_open, child, 0), .events = POLLIN};
    const int tick = end.fd >= 0 ? TICK_MS : BLIND_TICK_MS;
    bool is_in_time = true;
    for (int64_t waited_ms = 0; waitpid(child, status, WNOHANG) == 0; waited_ms += tick) {
        const bool must_end = is_told_to_end();
        session.was_cut = is_past_deadline();
        if (must_end || session.was_cut ||
            (session.run_limit_ms > 0 && waited_ms > session.run_limit_ms)) {
            kill_children();
            is_in_time = false;
        }
        if (must_end) {
            _exit(3);
        }
        show_pulse();
        poll(&end, 1, tick);
    }
    close(end.fd);
    return is_in_time;
}

const char *command_output(const command *given) {
    static char text[OUTPUT_QUOTED + 1];
    const int output = open_output(given, O_RDONLY);
    const off_t size = lseek(output, 0, SEEK_END);
    const ssize_t count =
        pread(output, text, OUTPUT_QUOTED, size > OUTPUT_QUOTED ? size - OUTPUT_QUOTED : 0);
    close(output);
    size_t length = count > 0 ? (size_t)count : 0;
    while (length > 0 && text[length - 1] == '\n') {
        length--;
    }
    for (size_t i = 0; i < length; i++) {
        text[i] = (char)(text[i] != '\0' ? text[i] : '?');
    }
    text[length] = '\0';
    folder_disguise(text);
    return text;
}

const char *ending_in_words(int status) {
    static char text[48];
    if (WIFEXITED(status)) {
        PUT_TEXT(text, "exited with status %d", WEXITSTATUS(status));
    } else {
        const char *const name = sigabbrev_np(WTERMSIG(status));
        PUT_TEXT(text, "died of SIG%s", name != NULL ? name : "RT");
    }
    return text;
}

bool is_unrunnable(int status) {
    return WIFEXITED(status) &&
           (WEXITSTATUS(status) == NOT_EXECUTABLE || WEXITSTATUS(status) == NOT_FOUND);
}

void refuse_command(const command *given, int status) {
    const char *const output = command_output(given);
    answer_at_once(bad_input("the --%s command %s. Mend it: %.200s%s%s", given->option,
                             ending_in_words(status), given->text, output[0] != '\0' ? "\n" : "",
                             output));
}
