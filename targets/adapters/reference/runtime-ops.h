/* The reference runtime behind the adapter's operations. Broken runtimes borrow the sound ones. */
#ifndef ADAPTERS_REFERENCE_RUNTIME_OPS_H
#define ADAPTERS_REFERENCE_RUNTIME_OPS_H

#include <lastcall/runtime.h>
#include <lcr/runtime.h>
#include <lcr/sync.h>
#include <lcr/thread.h>

#include <stdlib.h>

#define HOOKS_AT_EVERY_END (LC_HOOKS_AT_EXIT | LC_HOOKS_AT_SIGINT | LC_HOOKS_AT_SIGTERM)

static inline void report_overrun(void *context, const char *name) {
    (void)context;
    lc_exit_hook_overran(name);
}

static inline bool install(const lc_runtime_config *config) {
    const lcr_runtime_config own = {.limit_ns = config->limit_ns, .on_overrun = report_overrun};
    return lcr_runtime_install(&own) == LCR_OK;
}

static inline bool add_hook(lc_exit_hook *hook, const char *name) {
    return lcr_runtime_add_hook(name, lc_exit_hook_run, hook) == LCR_OK;
}

/* What a service uses was added before it, and that is all the runtime needs to know. */
static inline bool add_service(lc_exit_hook *stop, const char *name, const char *uses) {
    (void)uses;
    return lcr_runtime_add_service(name, lc_exit_hook_run, stop) == LCR_OK;
}

typedef struct thread_body {
    void (*call)(void *);
    void *argument;
    lcr_latch taken;
} thread_body;

static inline int run_thread_body(void *argument) {
    thread_body *body = argument;
    void (*const call)(void *) = body->call;
    argument = body->argument;
    lcr_latch_count_down(&body->taken);
    call(argument);
    return 0;
}

static inline bool start_thread(void (*call)(void *), void *argument, lc_daemon_status status) {
    static const lcr_daemon daemon_of[] = {[LC_START_NORMAL] = LCR_NORMAL,
                                           [LC_START_DAEMON] = LCR_DAEMON,
                                           [LC_START_INHERITING] = LCR_INHERIT_DAEMON};
    thread_body body = {.call = call, .argument = argument};
    lcr_latch_init(&body.taken, 1);
    const lcr_thread_options options = {.daemon = daemon_of[status]};
    const bool started = lcr_thread_start(NULL, &options, run_thread_body, &body) == LCR_OK;
    if (started) {
        lcr_latch_await_uninterruptibly(&body.taken, LCR_NEVER);
    }
    lcr_latch_destroy(&body.taken);
    return started;
}

#endif
