#include "harness/worker/programs/stage.h"

#include "base/memory.h"
#include "harness/sched/real.h"
#include "harness/worker/processes.h"
#include "harness/worker/programs/checks.h"
#include "harness/worker/programs/client.h"
#include "harness/worker/programs/copying.h"
#include "harness/worker/programs/folder.h"
#include "harness/worker/programs/terms.h"
#include "harness/worker/requests.h"
#include "harness/worker/session.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* What a command costs those who explain a failure. Only a slow one is timed, as runs are. */
enum { COMMAND_EFFORT = 2 * PROCESS_EFFORT, TIME_PER_STEP = 33 };
#define LONGEST_BRIEF_COMMAND (SECOND / 10)

static int input = -1;
static int output = -1;

static void charge_command(int64_t began) {
    const int64_t took = raw_clock(CLOCK_MONOTONIC) - began;
    session.shared->effort +=
        took > LONGEST_BRIEF_COMMAND ? (uint64_t)took / TIME_PER_STEP : COMMAND_EFFORT;
}

static bool run_setup(void) {
    const command setup = {.option = "setup", .text = terms.setup};
    const int64_t began = raw_clock(CLOCK_MONOTONIC);
    int status = 0;
    const bool is_in_time = command_run(&setup, &status);
    charge_command(began);
    if (!is_in_time && !session.was_cut) {
        answer_at_once(
            failure_answer("--setup was still going after %g s. Mend it, or raise --run-limit",
                           (double)session.run_limit_ms / 1000));
    }
    if (is_in_time && status != 0) {
        refuse_command(&setup, status);
    }
    return is_in_time;
}

static int open_input(void) {
    char *const path = path_in_folder(terms.input);
    struct stat status = {0};
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    if (file < 0 || fstat(file, &status) != 0) {
        answer_at_once(
            bad_input("cannot read %s, which --stdin names: %s", terms.input, strerror(errno)));
    }
    if (!S_ISREG(status.st_mode) && strcmp(path, "/dev/null") != 0) {
        answer_at_once(bad_input("%s is no regular file, and each run must read --stdin from its "
                                 "start. Save the input in a file",
                                 terms.input));
    }
    free(path);
    fcntl(file, F_SETFL, 0);
    return file;
}

static int open_output(void) {
    char *const path = terms.output != NULL ? path_in_folder(terms.output)
                                            : xasprintf("%s/program.output", terms.scratch);
    if (!terms.runs_in_place) {
        unlink(path); /* it may be a link to the user's file */
    }
    const int access = terms.output != NULL ? O_WRONLY : O_RDWR;
    const int file = open(path, access | O_CREAT | O_TRUNC | O_CLOEXEC, DEFFILEMODE);
    struct stat status = {0};
    if (file < 0 || fstat(file, &status) != 0) {
        answer_at_once(bad_input("cannot write the standard output to %s: %s",
                                 terms.output != NULL ? terms.output : path, strerror(errno)));
    }
    free(path);
    if (terms.output == NULL) {
        session.shared->sched.sweep.terms.spared_device = status.st_dev;
        session.shared->sched.sweep.terms.spared_inode = status.st_ino;
    }
    return file;
}

bool stage_prepare(void) {
    static bool is_open;
    if (!is_open && !terms.runs_in_place) {
        hold_named_files(session.program + 1);
    }
    is_open = true;
    close(input);
    close(output);
    input = output = -1;
    memset(&session.shared->sched.sweep.run, 0, sizeof(sweep_run));
    put_back_named_files();
    folder_renew();
    if (terms.setup != NULL && !run_setup()) {
        return false;
    }
    input = terms.input != NULL ? open_input() : -1;
    output = terms.output != NULL || terms.compares_output ? open_output() : -1;
    client_prepare();
    return true;
}

void stage_enter(void) {
    folder_enter();
    if (input >= 0) {
        dup2(input, STDIN_FILENO);
    }
    if (output >= 0) {
        dup2(output, STDOUT_FILENO);
    }
    const int stop_signal = session.shared->sched.sweep.terms.stop_signal;
    if (stop_signal != 0) {
        signal(stop_signal, SIG_DFL); /* nohup, or a shell, may have left it ignored */
    }
}

int status_of_run(int status) {
    const int of_addressee = session.shared->sched.sweep.run.status;
    return of_addressee != 0 ? of_addressee : status;
}

bool is_excused_ending(int status) {
    const sweep_record *const sweep = &session.shared->sched.sweep;
    if (session.program == NULL || session.was_killed || !session.shared->in_run) {
        return false;
    }
    return WIFSIGNALED(status)
               ? sweep->run.stops_sent > 0 && WTERMSIG(status) == sweep->terms.stop_signal
               : excuses_error_exit(sweep);
}

/* A sweep in which the client got no work done would pass for what it is not. */
static void judge_client(void) {
    const sweep_run *const run = &session.shared->sched.sweep.run;
    const char *const expected = "the client gives the program work";
    const command client = client_command();
    if (run->client_failed && is_unrunnable(run->client.status)) {
        refuse_command(&client, run->client.status);
    }
    if (run->client_failed) {
        const char *const printed = command_output(&client);
        put_stop(STOP_LOST_CONTROL, expected, "--client %s before any fault. Mend it%s%s",
                 ending_in_words(run->client.status), printed[0] != '\0' ? ". It said: " : "",
                 printed);
    } else if (!run->client.has_started && !run->excuses_error) {
        put_stop(STOP_LOST_CONTROL, expected,
                 "the program ended before it waited for one. Keep it in the foreground");
    }
}

void stage_conclude(int status) {
    const run_stop *const stop = &session.shared->sched.stop;
    folder_disguise(session.output);
    if (stop->kind == STOP_NONE && terms.client != NULL) {
        judge_client();
    }
    if (stop->kind == STOP_NONE) {
        const int64_t began = raw_clock(CLOCK_MONOTONIC);
        run_checks(status, terms.output == NULL ? output : -1);
        if (terms.check != NULL || terms.check_always != NULL) {
            charge_command(began);
        }
    }
    put_back_named_files();
}

void stage_close(json_t *answer) {
    if (session.program != NULL) {
        end_children();
    }
    put_back_named_files();
    if (folder_left_out() != NULL) {
        json_object_set(answer, "not_copied", folder_left_out());
    }
}
