#include "exit_hooks.h"

#include <stdio.h>
#include <unistd.h>

static _Thread_local bool in_hook;

bool lcr_in_exit_hook(void) { return in_hook; }

static int run_hook(void *argument) {
    const lcr_exit_hook *const hook = argument;
    in_hook = true;
    const int error = hook->run(hook->argument);
    in_hook = false;
    return error;
}

static void start(lcr_exit_hook *hook) {
    const lcr_thread_options options = {.name = hook->name, .daemon = LCR_DAEMON};
    lcr_thread_start(&hook->thread, &options, run_hook, hook);
}

static void finish(lcr_exit_hook *hook, const lcr_runtime_config *config, lcr_deadline deadline) {
    if (hook->thread == NULL) {
        const int error = run_hook(hook);
        if (error != 0) {
            lcr_report_uncaught(error);
        }
    } else if (lcr_thread_join_uninterruptibly(hook->thread, deadline) != LCR_OK) {
        lcr_thread_interrupt(hook->thread);
        if (config->on_overrun != NULL) {
            config->on_overrun(config->overrun_context, hook->name);
        } else {
            /* Not through `stderr`, whose lock the stuck hook may hold. */
            dprintf(STDERR_FILENO, "lcr: \"%s\" did not end in time for the exit\n", hook->name);
        }
    }
}

static lcr_deadline next_deadline(const lcr_runtime_config *config) {
    return config->limit_ns > 0 ? lcr_deadline_after(config->limit_ns) : LCR_NEVER;
}

void lcr_exit_hooks_run(lcr_exit_hook *newest, const lcr_runtime_config *config) {
    for (lcr_exit_hook *hook = newest; hook != NULL; hook = hook->older) {
        if (!hook->is_service) {
            start(hook);
        }
    }
    const lcr_deadline deadline = next_deadline(config);
    for (lcr_exit_hook *hook = newest; hook != NULL; hook = hook->older) {
        if (!hook->is_service) {
            finish(hook, config, deadline);
        }
    }
    for (lcr_exit_hook *service = newest; service != NULL; service = service->older) {
        if (service->is_service) {
            start(service);
            finish(service, config, next_deadline(config));
        }
    }
}
