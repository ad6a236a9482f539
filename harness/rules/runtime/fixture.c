#include "harness/rules/runtime/fixture.h"

#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LABELS_SIZE 64

static const char *const hook_names[MAX_EXIT_HOOKS] = {"hook-1", "hook-2", "hook-3", "hook-4"};
static const char *const way_names[] = {"exit", "libc exit", "SIGTERM", "SIGINT", "leave"};

/* For lc_exit_hook_overran, which gets only a name. A process has one run. */
static runtime_fixture *installed;

int lc_exit_hook_run(void *opaque) {
    lc_exit_hook *hook = opaque;
    runtime_fixture *fixture = hook->fixture;
    lc_note("%s starts", hook->name);
    lc_add(&hook->starts, 1);
    lc_await(&fixture->lock_released, 1,
             "hooks run outside the signal handler, where they can take the program's locks");
    lc_step();
    if (hook->body) {
        hook->body(hook);
    }
    bool throws = runtime_ops()->throws && lc_fault("hook-throws", "shutdown hook");
    lc_note("%s %s", hook->name, throws ? "throws" : "ends");
    lc_add(&hook->ends, 1);
    return throws ? lc_throw(fixture->throw_form) : 0;
}

void lc_exit_hook_overran(const char *name) {
    lc_note("the runtime cuts off %s", name);
    for (unsigned i = 0; i < installed->hook_count; i++) {
        if (strstr(name, installed->hooks[i].name)) {
            lc_add(&installed->hooks[i].named, 1);
        }
    }
    if (installed->limit_ns > 0 && lc_time_is_exact()) {
        int64_t waited = lc_now() - installed->end_began;
        LC_CHECK(waited >= installed->limit_ns - LC_MS, "a hook has until the limit",
                 "%s was cut off after %lld of %lld ms", name, (long long)(waited / LC_MS),
                 (long long)(installed->limit_ns / LC_MS));
    }
}

/* A shell starts background jobs with SIGINT ignored, and a runtime may rightly respect that. */
static void restore_signal(int number) {
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, number);
    sigaction(number, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
    pthread_sigmask(SIG_UNBLOCK, &set, NULL);
}

runtime_fixture *runtime_install(int64_t limit_ns, runtime_judge *judge) {
    runtime_fixture *fixture = installed = lc_new(sizeof *fixture);
    fixture->limit_ns = limit_ns;
    fixture->timers_misfire = (limit_ns > 0 && !lc_controlled()) ||
                              lc_fault_armed("early-timeout") || lc_fault_armed("clock-jump");
    if (runtime_ops()->throws && lc_fault_armed("hook-throws")) {
        fixture->throw_form = lc_throw_form(runtime_ops()->throws);
    }
    lc_at_process_end(judge, fixture);
    restore_signal(SIGINT);
    restore_signal(SIGTERM);
    lc_faults_enabled(false);
    lc_expect("install returns");
    LC_CHECK(runtime_ops()->install(&(lc_runtime_config){.limit_ns = limit_ns}),
             "install succeeds when nothing stands in its way", "it failed");
    lc_expect(NULL);
    return fixture;
}

lc_exit_hook *runtime_new_hook(runtime_fixture *fixture, void (*body)(lc_exit_hook *hook)) {
    unsigned index = fixture->hook_count++;
    lc_exit_hook *hook = &fixture->hooks[index];
    *hook = (lc_exit_hook){.fixture = fixture, .name = hook_names[index], .body = body};
    return hook;
}

bool runtime_try_add(lc_exit_hook *hook) {
    bool accepted = runtime_ops()->add_hook(hook, hook->name);
    lc_add(&hook->accepted, accepted);
    lc_note("%s is %s", hook->name, accepted ? "accepted" : "refused");
    return accepted;
}

void runtime_add_hooks(runtime_fixture *fixture, unsigned count, void (*body)(lc_exit_hook *hook)) {
    for (unsigned i = 0; i < count; i++) {
        lc_exit_hook *hook = runtime_new_hook(fixture, body);
        LC_CHECK(runtime_try_add(hook), "a hook that comes before the shutdown is accepted",
                 "%s was refused", hook->name);
    }
}

unsigned end_offered(unsigned ways) {
    return ways & ((runtime_ops()->exit ? END_EXIT : 0) |
                   (lc_promises(LC_HOOKS_AT_EXIT) ? END_LIBC_EXIT : 0) |
                   (lc_promises(LC_HOOKS_AT_SIGTERM) ? END_SIGTERM : 0) |
                   (lc_promises(LC_HOOKS_AT_SIGINT) ? END_SIGINT : 0) |
                   (runtime_ops()->leave ? END_LEAVE : 0));
}

unsigned end_pick(const char *shape, unsigned ways) {
    char *labels = lc_new(LABELS_SIZE);
    unsigned choices[COUNT_OF(way_names)] = {0};
    unsigned count = 0;
    size_t length = 0;
    for (unsigned i = 0; i < COUNT_OF(way_names); i++) {
        if (end_offered(ways) & (1U << i)) {
            length += (size_t)snprintf(labels + length, LABELS_SIZE - length, "%s%s",
                                       count ? "|" : "", way_names[i]);
            choices[count++] = 1U << i;
        }
    }
    return choices[lc_variant(shape, labels)];
}

/* The kernel may pick any thread that does not block the signal. The sender is the worst choice. */
static void send_signal(int number) {
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    if (sigismember(&blocked, number)) {
        kill(getpid(), number);
    } else {
        raise(number);
    }
}

void end_begin(unsigned way) {
    lc_note("the end begins: %s", way_names[__builtin_ctz(way)]);
    if (way & END_SIGNAL) {
        send_signal(way == END_SIGTERM ? SIGTERM : SIGINT);
        return;
    }
    lc_expect("the process ends");
    if (way == END_LIBC_EXIT) {
        exit(END_STATUS);
    }
    if (way == END_EXIT) {
        runtime_ops()->exit(END_STATUS);
    } else {
        runtime_ops()->leave();
    }
    lc_fail("the call that ends the process does not return", "it returned");
}

void end_process(runtime_fixture *fixture, unsigned way) {
    lc_faults_enabled(true);
    fixture->end_began = lc_now();
    lc_release(fixture);
    if (way & END_SIGNAL) {
        end_begin(way);
    }
    lc_add(&fixture->lock_released, 1);
    if (!(way & END_SIGNAL)) {
        end_begin(way);
    }
    runtime_wait_for_ever(fixture, "the signal ends the process");
}

void runtime_wait_for_ever(runtime_fixture *fixture, const char *expected) {
    for (;;) {
        lc_await(&fixture->never, INT_MAX, expected);
    }
}

void runtime_judge_hooks(void *state, int wait_status) {
    (void)wait_status;
    const runtime_fixture *fixture = state;
    for (unsigned i = 0; i < fixture->hook_count; i++) {
        const lc_exit_hook *hook = &fixture->hooks[i];
        int starts = lc_count(&hook->starts);
        LC_CHECK(starts <= 1, "a hook runs once", "%s ran %d times", hook->name, starts);
        LC_CHECK(!lc_count(&hook->accepted) || lc_count(&hook->ends) == 1 ||
                     fixture->timers_misfire,
                 "every accepted hook runs to its end", "the process ended %s %s",
                 starts ? "in the middle of" : "without running", hook->name);
    }
    if (!fixture->timers_misfire) {
        lc_exercised();
    }
}
