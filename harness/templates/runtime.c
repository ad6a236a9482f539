/*
 * A lastcall adapter for shutdown hooks. The small runtime here passes as it is: replace it with
 * calls of your own, keep the promises that yours documents, and give this file to `lastcall run`.
 */
#include <lastcall/runtime.h>

#include <pthread.h>
#include <signal.h>
#include <unistd.h>

#define MAX_HOOKS 32

static sigset_t signals;
/* Whoever ends the process takes this and keeps it, so later callers wait. */
static pthread_mutex_t ending = PTHREAD_MUTEX_INITIALIZER;

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static lc_exit_hook *hooks[MAX_HOOKS]; /* guarded by mutex, like the next two */
static size_t hook_count;
static bool closed;

static bool add_hook(lc_exit_hook *hook, const char *name) {
    (void)name;
    pthread_mutex_lock(&mutex);
    bool accepted = !closed && hook_count < MAX_HOOKS;
    if (accepted) {
        hooks[hook_count++] = hook;
    }
    pthread_mutex_unlock(&mutex);
    return accepted;
}

static void halt(int status) { _exit(status); }

static void exit_with_hooks(int status) {
    pthread_mutex_lock(&ending);
    pthread_mutex_lock(&mutex);
    closed = true;
    size_t left = hook_count;
    pthread_mutex_unlock(&mutex);
    while (left > 0) {
        lc_exit_hook_run(hooks[--left]);
    }
    halt(status);
}

static void *await_signal(void *unused) {
    int number = 0;
    sigwait(&signals, &number);
    exit_with_hooks(128 + number);
    return unused;
}

static bool install(const lc_runtime_config *config) {
    (void)config;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    pthread_t watcher;
    return pthread_create(&watcher, NULL, await_signal, NULL) == 0 && pthread_detach(watcher) == 0;
}

LC_RUNTIME_ADAPTER(.name = "my-runtime",
                   .promises = LC_HOOKS_AT_SIGINT | LC_HOOKS_AT_SIGTERM | LC_HOOKS_ANY_TIME,
                   .install = install, .add_hook = add_hook, .exit = exit_with_hooks, .halt = halt,
                   .throws = LC_THROW_ERROR);
