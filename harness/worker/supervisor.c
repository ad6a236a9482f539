/* Starts a process that runs the target, and sees to it that nothing of it is left afterwards. */
#include "harness/sched/real.h"
#include "harness/worker/processes.h"
#include "harness/worker/programs/client.h"
#include "harness/worker/session.h"
#include "harness/worker/tree.h"
#include "harness/worker/watchdog.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* Descriptors that the worker keeps stand above those that a target will get. */
enum { KEPT_DESCRIPTORS = 700 };

static int signals;
static int nowhere;

static _Noreturn void give_up(const char *doing) {
    fprintf(stderr, "lastcall-worker: cannot %s: %s\n", doing, strerror(errno));
    _exit(3);
}

static int out_of_the_way(int descriptor) {
    const int moved = fcntl(descriptor, F_DUPFD_CLOEXEC, KEPT_DESCRIPTORS);
    if (moved < 0) {
        return descriptor;
    }
    close(descriptor);
    return moved;
}

void supervisor_prepare(void) {
    sigset_t awaited;
    sigemptyset(&awaited);
    const int numbers[] = {SIGCHLD, SIGTERM, SIGINT, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        sigaddset(&awaited, numbers[i]);
        signal(numbers[i], SIG_DFL);
    }
    signal(SIGPIPE, SIG_DFL);
    sigprocmask(SIG_SETMASK, &awaited, NULL);
    signals = out_of_the_way(signalfd(-1, &awaited, SFD_CLOEXEC | SFD_NONBLOCK));
    nowhere = out_of_the_way(open("/dev/null", O_RDWR | O_CLOEXEC));
    session.shared_descriptor = out_of_the_way(session.shared_descriptor);
    if (signals < 0 || nowhere < 0) {
        give_up("set up");
    }
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
}

/* Whatever the target forked comes to this process once its parent is gone. */
static int end_all(pid_t executor) {
    sched_examine_escapes(&session.shared->sched.tree);
    kill(-executor, SIGKILL);
    kill(executor, SIGKILL);
    int status = 0;
    waitpid(executor, &status, 0);
    end_children();
    return status;
}

static void enter_child(pid_t supervisor, int output) {
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != supervisor) {
        _exit(0);
    }
    dup2(nowhere, STDIN_FILENO);
    dup2(output, STDOUT_FILENO);
    dup2(output, STDERR_FILENO);
    close(signals);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

static bool keep_output(int from) {
    char text[1 << 16];
    const ssize_t count = read(from, text, sizeof text);
    if (count <= 0) {
        return false;
    }
    const size_t added = (size_t)count < OUTPUT_KEPT ? (size_t)count : OUTPUT_KEPT;
    const size_t held = strlen(session.output);
    const size_t kept = held + added > OUTPUT_KEPT ? OUTPUT_KEPT - added : held;
    memmove(session.output, session.output + held - kept, kept);
    for (size_t i = 0; i < added; i++) {
        const char byte = text[(size_t)count - added + i];
        session.output[kept + i] = (char)(byte != '\0' ? byte : '?');
    }
    session.output[kept + added] = '\0';
    return true;
}

/* Replays must print the same every time, and many libraries put the process id in messages. */
static void hide_process_id(pid_t process) {
    char number[16];
    const size_t length = (size_t)snprintf(number, sizeof number, "%d", process);
    for (char *at = strstr(session.output, number); at != NULL && length >= 3;
         at = strstr(at, number)) {
        memmove(at + 3, at + length, strlen(at + length) + 1);
        at[0] = 'P';
        at[1] = 'I';
        at[2] = 'D';
    }
}

static void hide_process_ids(pid_t executor) {
    const tree_record *const tree = &session.shared->sched.tree;
    hide_process_id(executor);
    for (unsigned i = 0; i < tree->births && i < MAX_PROCESSES; i++) {
        hide_process_id(tree->first_born[i]);
    }
}

static bool has_ended(pid_t executor) {
    struct signalfd_siginfo details;
    while (read(signals, &details, sizeof details) > 0) {
        if (details.ssi_signo != SIGCHLD && (pid_t)details.ssi_pid != executor) {
            end_all(executor);
            _exit(3);
        }
    }
    tree_reap_orphan();
    siginfo_t ended = {0};
    return (waitid(P_PID, (id_t)executor, &ended, WEXITED | WNOHANG | WNOWAIT) != 0 ||
            ended.si_pid != 0) &&
           !tree_lingers();
}

void show_pulse(void) { futimens(STDERR_FILENO, NULL); }

static void watch(pid_t executor, int output) {
    watchdog dog = watchdog_begin(executor);
    struct pollfd watched[] = {{.fd = signals, .events = POLLIN}, {.fd = output, .events = POLLIN}};
    int64_t last_check = raw_clock(CLOCK_MONOTONIC);
    for (;;) {
        const int tick = watchdog_tick_ms();
        poll(watched, COUNT_OF(watched), tick);
        if (watched[1].revents != 0 && !keep_output(output)) {
            watched[1].fd = -1;
        }
        if ((watched[0].revents != 0 || session.shared->sched.tree.lingers) &&
            has_ended(executor)) {
            return;
        }
        const int64_t now = raw_clock(CLOCK_MONOTONIC);
        if (now - last_check >= tick * MILLISECOND) {
            /* A longer gap is a suspended machine, or one too busy to run the target either. */
            const int64_t gap_ms = (now - last_check) / MILLISECOND;
            last_check = now;
            show_pulse();
            if (!watchdog_check(&dog, gap_ms < 2 * tick + 2 ? (int)gap_ms : tick)) {
                return;
            }
        }
    }
}

int supervise(void (*child)(const void *argument), const void *argument, bool keeps_output) {
    /* Kept or not, it goes to a pipe: a search and its replay must see the same kind of file. */
    int output[2];
    if (RAW(pipe2)(output, O_CLOEXEC) != 0) {
        give_up("make a pipe");
    }
    session.output[0] = '\0';
    session.was_killed = session.was_cut = false;
    show_pulse();
    session.shared->sched.running_pid = session.shared->sched.running_tid = 0;
    const pid_t supervisor = getpid();
    const int core = session.core >= 0 ? session.core : RAW(sched_getcpu)();
    const pid_t executor = fork();
    if (executor < 0) {
        give_up("start a process");
    }
    if (executor == 0) {
        enter_child(supervisor, output[1]);
        close(output[0]);
        close(output[1]);
        if (current_lane->controlled) {
            sched_keep_to_core(core);
        }
        child(argument);
        _exit(0);
    }
    close(output[1]);
    session.executor = executor;
    watch(executor, output[0]);
    client_finish();
    const int status = end_all(executor);
    if (keeps_output) {
        fcntl(output[0], F_SETFL, O_NONBLOCK);
        while (keep_output(output[0])) {
        }
        hide_process_ids(executor);
    } else {
        session.output[0] = '\0';
    }
    close(output[0]);
    return status;
}
