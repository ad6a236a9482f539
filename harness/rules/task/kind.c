#include "harness/rules/task/fixture/trial.h"

#include <signal.h>

static const char *validate(void) {
    const lc_task_adapter *task = task_adapter();
    const size_t size = task->flag.size;
    if (task->flag.address == NULL && task->signal == 0 && task->cancel == NULL &&
        !lc_promises(LC_STOPS_ON_PTHREAD_CANCEL)) {
        return "it gives no way to cancel the task: set .flag, .signal or .cancel, or promise "
               "LC_STOPS_ON_PTHREAD_CANCEL";
    }
    if (task->flag.address != NULL && size != 1 && size != 2 && size != 4 && size != 8) {
        return ".flag is not a bool or an integer: write .flag = LC_FLAG(variable), or use .cancel";
    }
    struct sigaction action;
    if (task->signal != 0 && (task->signal == SIGKILL || task->signal == SIGSTOP ||
                              sigaction(task->signal, NULL, &action) != 0)) {
        return ".signal is not a signal that can be caught: use one such as SIGINT or SIGUSR1";
    }
    if (task->cancel != NULL && task->create == NULL && task->flag.address == NULL) {
        return "nothing takes back what .cancel did before the next run: add .create, or name the "
               "variable with .flag";
    }
    if (task->max_delay_ns < 0) {
        return ".max_delay_ns is negative: give a duration, or 0 for no bound";
    }
    return NULL;
}

static const lc_operation operations[] = {
    LC_REQUIRED(lc_task_adapter, run),          LC_OPTIONAL(lc_task_adapter, cancel),
    LC_OPTIONAL(lc_task_adapter, is_cancelled), LC_OPTIONAL(lc_task_adapter, create),
    LC_OPTIONAL(lc_task_adapter, destroy),      LC_OPTIONAL(lc_task_adapter, inspect),
    LC_OPTIONAL(lc_task_adapter, is_whole),     {0}};

static const lc_flag_name promises[] = {LC_FLAG_NAME(LC_STOPS_ON_PTHREAD_CANCEL),
                                        LC_FLAG_NAME(LC_ATOMIC_OUTPUT),
                                        LC_FLAG_NAME(LC_BEARS_STUCK_IO),
                                        LC_FLAG_NAME(LC_REPORTS_SHORTAGE),
                                        {0}};

static const lc_flag_name limits[] = {
    LC_FLAG_NAME(LC_NEEDS_REPEATED_SIGNAL), LC_FLAG_NAME(LC_EARLY_CANCEL_IS_VOID), {0}};

LC_KIND(.name = "task", .summary = "one long-running function, cancelled at each step in turn",
        .adapter_size = sizeof(lc_task_adapter), .operations = operations, .promises = promises,
        .limits = limits, .validate = validate);
