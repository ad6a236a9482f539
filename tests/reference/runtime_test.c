#include "tests/support/test.h"

#include <lcr/runtime.h>
#include <lcr/thread.h>

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* Each test runs a program in a child, which tells of its steps through this pipe. */
static int story[2];

static int tell(void *text) { return write(story[1], text, strlen(text)) < 0; }

static void check_program(void (*program)(void), const char *wanted_story, int wanted_status) {
    CHECK(pipe(story) == 0);
    fflush(NULL);
    pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) {
        signal(SIGINT, SIG_DFL);
        program();
        for (;;) {
            pause();
        }
    }
    close(story[1]);
    char text[256] = "";
    size_t size = 0;
    for (ssize_t got = 0; (got = read(story[0], text + size, sizeof text - 1 - size)) > 0;) {
        size += (size_t)got;
    }
    close(story[0]);
    int status = 0;
    CHECK_EQUAL(waitpid(child, &status, 0), child);
    CHECK_TEXT(text, wanted_story);
    CHECK_EQUAL(status, wanted_status);
}

#define EXITED(status) W_EXITCODE(status, 0)
#define KILLED(number) W_EXITCODE(0, number)

static void install_with_hook(void) {
    lcr_runtime_install(NULL);
    lcr_runtime_add_hook("hook", tell, "hook ");
}

static void call_libc_exit(void) {
    install_with_hook();
    exit(3);
}

static void send_sigterm(void) {
    install_with_hook();
    kill(getpid(), SIGTERM);
}

static void send_sigint(void) {
    install_with_hook();
    kill(getpid(), SIGINT);
}

static int exit_with_4(void *unused) {
    (void)unused;
    lcr_runtime_exit(4);
}

static void exit_from_many_threads(void) {
    install_with_hook();
    for (int i = 0; i < 4; i++) {
        lcr_thread_start(NULL, NULL, exit_with_4, NULL);
    }
}

TEST(every_orderly_end_runs_the_hooks_once) {
    check_program(call_libc_exit, "hook ", EXITED(3));
    check_program(send_sigterm, "hook ", KILLED(SIGTERM));
    check_program(send_sigint, "hook ", KILLED(SIGINT));
    check_program(exit_from_many_threads, "hook ", EXITED(4));
}

static void halt(void) {
    install_with_hook();
    lcr_runtime_halt(5);
}

TEST(halt_runs_no_hook) { check_program(halt, "", EXITED(5)); }

static void send_ignored_sigint(void) {
    signal(SIGINT, SIG_IGN);
    send_sigint();
    lcr_runtime_exit(6);
}

TEST(an_ignored_signal_stays_ignored) { check_program(send_ignored_sigint, "hook ", EXITED(6)); }

static int end_thread(void *text) {
    tell(text);
    pthread_exit(NULL);
}

static void stop_services(void) {
    lcr_runtime_install(NULL);
    lcr_runtime_add_service("log", tell, "log ");
    lcr_runtime_add_service("store", end_thread, "store ");
    lcr_runtime_add_hook("hook", tell, "hook ");
    lcr_runtime_add_service("server", tell, "server ");
    lcr_runtime_exit(0);
}

TEST(services_stop_after_the_hooks_newest_first_despite_a_throw) {
    check_program(stop_services, "hook server store log ", EXITED(0));
}

static int get_stuck(void *unused) {
    (void)unused;
    lcr_sleep_uninterruptibly(INT64_MAX);
    return 0;
}

static void tell_overrun(void *context, const char *name) {
    (void)context;
    tell((void *)name);
}

static void overrun(void) {
    lcr_runtime_install(
        &(lcr_runtime_config){.limit_ns = LCR_MILLISECOND, .on_overrun = tell_overrun});
    lcr_runtime_add_service("service ", get_stuck, NULL);
    lcr_runtime_add_hook("hook ", get_stuck, NULL);
    lcr_runtime_exit(0);
}

TEST(what_is_stuck_is_named_and_left_behind) { check_program(overrun, "hook service ", EXITED(0)); }

static int add_late(void *unused) {
    (void)unused;
    return tell((void *)lcr_status_text(lcr_runtime_add_hook("late", tell, " late")));
}

static void change_hooks(void) {
    static char removed[] = "removed ";
    if (lcr_runtime_add_hook("early", tell, "early ") == LCR_INVALID) {
        lcr_runtime_install(NULL);
        lcr_runtime_add_hook("removed", tell, removed);
        lcr_runtime_add_hook("adder", add_late, NULL);
    }
    lcr_runtime_exit((int)lcr_runtime_remove(tell, removed));
}

TEST(hooks_change_only_between_install_and_shutdown) {
    check_program(change_hooks, lcr_status_text(LCR_CLOSED), EXITED(LCR_OK));
}

static void exit_in_hook(void) {
    lcr_runtime_install(NULL);
    lcr_runtime_add_hook("quitter", exit_with_4, NULL);
    lcr_runtime_exit(0);
}

TEST(a_hook_that_exits_does_not_wait_for_itself) { check_program(exit_in_hook, "", EXITED(4)); }

static void leave(void) {
    install_with_hook();
    lcr_thread_start(NULL, &(lcr_thread_options){.daemon = LCR_DAEMON}, get_stuck, NULL);
    lcr_thread_start(NULL, NULL, tell, "worker ");
    lcr_runtime_leave();
}

TEST(leave_waits_for_normal_threads_only) { check_program(leave, "worker hook ", EXITED(0)); }

static void kill_a_child(void) {
    install_with_hook();
    if (fork() == 0) {
        raise(SIGTERM);
        _exit(0);
    }
    int status = 0;
    wait(&status);
    lcr_runtime_halt(WTERMSIG(status));
}

TEST(a_forked_child_dies_of_its_signal_without_hooks) {
    check_program(kill_a_child, "", EXITED(SIGTERM));
}
