#include "harness/rules/thread/fixture/fixture.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

typedef struct listener {
    unsigned throw_form; /* for hook-throws */
    lc_counter calls;
    atomic_int last_error;
} listener;

int lc_handler_call(void *handler, int error) {
    listener *const self = handler;
    atomic_store(&self->last_error, error);
    lc_add(&self->calls, 1);
    if (self->throw_form != 0 && lc_fault("hook-throws", "uncaught handler")) {
        return lc_throw(self->throw_form);
    }
    return 0;
}

static int throw_or_return(void *form) {
    const unsigned chosen = *(const unsigned *)form;
    return chosen != 0 ? lc_throw(chosen) : 0;
}

/* A form of 0 makes the body return normally. */
static void run_thread(unsigned form, listener *own) {
    const lc_thread_adapter *const target = thread_adapter();
    unsigned *const chosen = lc_new(sizeof *chosen);
    *chosen = form;
    lc_expect("a thread starts and ends, whatever was thrown before");
    target->finish_thread(
        own != NULL
            ? caller_made(target->start_handled(throw_or_return, chosen, own), "start_handled")
            : caller_made(target->start_thread(throw_or_return, chosen), "start_thread"));
    lc_expect(NULL);
}

static void check_heard(listener *handler, int throws, unsigned form, const char *expected) {
    lc_await(&handler->calls, throws, expected);
    lc_settle();
    LC_CHECK(lc_count(&handler->calls) == throws,
             "a handler hears of each throw once, and of nothing else",
             "it was called %d times for %d", lc_count(&handler->calls), throws);
    const int error = atomic_load(&handler->last_error);
    LC_CHECK(form == LC_THROW_ERROR ? error == LC_THROWN : error != 0,
             "a handler is given the thread's error", "it was given %d", error);
}

static void set_default(listener *handler) {
    if (thread_adapter()->set_default_handler != NULL) {
        thread_adapter()->set_default_handler(handler);
    }
}

static void own_handler(void) {
    const unsigned form = lc_throw_form(thread_adapter()->throws);
    listener *const own = lc_new(sizeof *own);
    listener *const fallback = lc_new(sizeof *fallback);
    set_default(fallback);
    run_thread(0, own);
    run_thread(form, own);
    check_heard(own, 1, form, "a throw reaches the thread's handler");
    LC_CHECK(lc_count(&fallback->calls) == 0, "the thread's handler replaces the default one",
             "both were called");
    lc_exercised();
    set_default(NULL);
}

static void default_handler(void) {
    const unsigned form = lc_throw_form(thread_adapter()->throws);
    listener *const fallback = lc_new(sizeof *fallback);
    set_default(fallback);
    run_thread(0, NULL);
    run_thread(form, NULL);
    check_heard(fallback, 1, form, "a throw with no handler of its own reaches the default one");
    lc_exercised();
    set_default(NULL);
}

static void no_handler(void) {
    const unsigned form = lc_throw_form(thread_adapter()->throws);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/stderr", lc_scratch_folder());
    fflush(stderr);
    const int capture = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    const int original = dup(STDERR_FILENO);
    if (capture >= 0 && original >= 0 && dup2(capture, STDERR_FILENO) >= 0) {
        run_thread(form, NULL);
        lc_settle();
        fflush(stderr);
        dup2(original, STDERR_FILENO);
        LC_CHECK(lseek(capture, 0, SEEK_END) > 0, "a throw with no handler is told on stderr",
                 "the thread died in silence");
        lc_exercised();
    } else {
        lc_not_applicable("stderr could not be captured");
    }
    if (capture >= 0) {
        close(capture);
    }
    if (original >= 0) {
        close(original);
    }
}

/* POSIX leaves it undefined to throw past a thread's cleanup while pthread_exit is under way. */
static unsigned handler_forms(unsigned body_form) {
    return thread_adapter()->hook_throws & (body_form == LC_THROW_EXIT ? LC_THROW_ERROR : ~0U);
}

static void handler_throws(void) {
    const lc_thread_adapter *const target = thread_adapter();
    const unsigned form = lc_throw_form(target->throws);
    const unsigned forms = handler_forms(form);
    listener *const handler = lc_new(sizeof *handler);
    handler->throw_form = forms != 0 ? lc_throw_form(forms) : 0;
    const bool use_default = target->start_handled == NULL ||
                             (target->set_default_handler && lc_variant("handler", "own|default"));
    set_default(use_default ? handler : NULL);
    thread_joinee *const bystander = thread_start_joinee();
    run_thread(form, use_default ? NULL : handler);
    run_thread(form, use_default ? NULL : handler);
    check_heard(handler, 2, form, "after a handler has thrown, the next throw still reaches it");
    thread_finish_joinee(bystander);
    LC_CHECK(lc_count(&bystander->ended) == 1, "a handler that throws harms no other thread",
             "another thread never reached its end");
    lc_exercised();
    set_default(NULL);
}

static const char *unless_handlers_throw(void) {
    return thread_adapter()->hook_throws != 0 ? NULL : "the adapter lists no form in `hook_throws`";
}

LC_RULE(.id = "thread.uncaught-handler", .level = LC_PROMISED,
        .statement = "A throw reaches the thread's handler, else the default one, else stderr, "
                     "once. A handler that throws harms no other thread.",
        .source = "JCiP 7.3",
        .reason = "A thread that dies in silence looks like a program that has become slow.",
        .mend = "Report from a cleanup handler around the body, so that pthread_exit is seen too, "
                "and call the handler with no lock held.",
        .needs = {.unless = thread_unless_it_throws},
        .scenarios = {
            {"own-handler", own_handler, .needs = {.operations = "start_handled"}, .effort = 25},
            {"default-handler", default_handler, .needs = {.operations = "set_default_handler"},
             .effort = 25},
            {"no-handler", no_handler, .needs = {.promises = LC_THREAD_PRINTS_UNCAUGHT},
             .effort = 10},
            {"handler-throws", handler_throws,
             .needs = {.operations = "start_handled|set_default_handler",
                       .unless = unless_handlers_throw},
             .faults = "hook-throws", .needs_fault = true}});
