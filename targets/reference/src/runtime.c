#include "exit_hooks.h"

#include <lcr/cond.h>

#include <errno.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef enum phase { NOT_INSTALLED, RUNNING, SHUTTING_DOWN, SHUT_DOWN } phase;

static struct {
    pthread_mutex_t mutex;
    phase phase; /* guarded by mutex, like the next five */
    lcr_cond shut_down;
    lcr_runtime_config config;
    lcr_exit_hook *newest;
    bool has_exit_handler;
    bool in_libc_exit; /* two threads must not be in exit at once */

    /* A signal handler can take no lock. */
    _Atomic pid_t process;
    atomic_int first_signal;
    sem_t signalled;
} runtime = {.mutex = PTHREAD_MUTEX_INITIALIZER};

static _Thread_local bool exiting_here;

static bool in_forked_child(void) {
    const pid_t process = atomic_load(&runtime.process);
    return process != 0 && process != getpid();
}

/* Returns once the hooks have run. True on the thread that ran them. */
static bool shut_down(void) {
    pthread_mutex_lock(&runtime.mutex);
    const bool leads = runtime.phase < SHUTTING_DOWN;
    if (leads) {
        runtime.phase = SHUTTING_DOWN; /* which makes the list and the configuration constant */
        pthread_mutex_unlock(&runtime.mutex);
        lcr_exit_hooks_run(runtime.newest, &runtime.config);
        pthread_mutex_lock(&runtime.mutex);
        runtime.phase = SHUT_DOWN;
        lcr_cond_broadcast(&runtime.shut_down);
    }
    while (runtime.phase != SHUT_DOWN) {
        lcr_cond_wait_uninterruptibly(&runtime.shut_down, &runtime.mutex, LCR_NEVER);
    }
    pthread_mutex_unlock(&runtime.mutex);
    return leads;
}

/* ---- Exits ---- */

/* True for the first caller. */
static bool enter_libc_exit(void) {
    exiting_here = true;
    pthread_mutex_lock(&runtime.mutex);
    const bool first = !runtime.in_libc_exit;
    runtime.in_libc_exit = true;
    pthread_mutex_unlock(&runtime.mutex);
    return first;
}

static void on_libc_exit(void) {
    if (!in_forked_child() && !lcr_in_exit_hook()) {
        enter_libc_exit();
        shut_down();
    }
}

void lcr_runtime_exit(int status) {
    if (lcr_in_exit_hook() || exiting_here) {
        lcr_runtime_halt(status);
    }
    if (in_forked_child() || (shut_down() && enter_libc_exit())) {
        exit(status);
    }
    for (;;) {
        lcr_sleep_uninterruptibly(INT64_MAX);
    }
}

void lcr_runtime_halt(int status) { _exit(status); }

void lcr_runtime_leave(void) {
    lcr_shield_begin();
    lcr_await_normal_threads(LCR_NEVER);
    lcr_shield_end();
    lcr_runtime_exit(0);
}

/* ---- Signals ---- */

/* The parent learns the true cause, which a shell needs in order to end a script at Ctrl-C. */
static void die_by(int number) {
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    sigaction(number, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
    pthread_sigmask(SIG_UNBLOCK, &only, NULL);
    raise(number);
    _exit(128 + number); /* a container's first process is not killed by its own signals */
}

static void on_signal(int number) {
    const int cause = errno;
    if (in_forked_child()) {
        die_by(number);
    }
    int none = 0;
    if (atomic_compare_exchange_strong(&runtime.first_signal, &none, number)) {
        sem_post(&runtime.signalled);
    }
    errno = cause;
}

static int watch_signals(void *unused) {
    (void)unused;
    while (sem_wait(&runtime.signalled) != 0) {
    }
    if (shut_down()) {
        die_by(atomic_load(&runtime.first_signal));
    }
    return 0;
}

static void catch_unless_ignored(int number) {
    struct sigaction action;
    if (sigaction(number, NULL, &action) == 0 && action.sa_handler != SIG_IGN) {
        action = (struct sigaction){.sa_handler = on_signal, .sa_flags = SA_RESTART};
        sigaction(number, &action, NULL);
    }
}

static lcr_status catch_signals(void) {
    sem_init(&runtime.signalled, 0, 0);
    const lcr_thread_options options = {.name = "signals", .daemon = LCR_DAEMON};
    const lcr_status status = lcr_thread_start(NULL, &options, watch_signals, NULL);
    if (status == LCR_OK) {
        catch_unless_ignored(SIGINT);
        catch_unless_ignored(SIGTERM);
    } else {
        sem_destroy(&runtime.signalled);
    }
    return status;
}

/* ---- Set-up ---- */

/* The caller holds the mutex. */
static lcr_status install(const lcr_runtime_config *config) {
    if (!runtime.has_exit_handler && atexit(on_libc_exit) != 0) {
        return LCR_NO_MEMORY;
    }
    runtime.has_exit_handler = true;
    atomic_store(&runtime.process, getpid());
    const lcr_status status = config->ignores_signals ? LCR_OK : catch_signals();
    if (status == LCR_OK) {
        runtime.config = *config;
        runtime.phase = RUNNING;
    }
    return status;
}

lcr_status lcr_runtime_install(const lcr_runtime_config *config) {
    static const lcr_runtime_config defaults = {0};
    pthread_mutex_lock(&runtime.mutex);
    const lcr_status status =
        runtime.phase == NOT_INSTALLED ? install(config != NULL ? config : &defaults) : LCR_INVALID;
    pthread_mutex_unlock(&runtime.mutex);
    return status;
}

/* The caller holds the mutex. */
static lcr_status may_change_hooks(void) {
    if (runtime.phase == NOT_INSTALLED) {
        return LCR_INVALID;
    }
    return runtime.phase == RUNNING ? LCR_OK : LCR_CLOSED;
}

static lcr_status add(const char *name, lcr_guest run, void *argument, bool is_service) {
    if (name == NULL || run == NULL) {
        return LCR_INVALID;
    }
    const size_t size = strlen(name) + 1;
    lcr_exit_hook *const hook = malloc(sizeof *hook + size);
    if (hook == NULL) {
        return LCR_NO_MEMORY;
    }
    *hook = (lcr_exit_hook){.run = run, .argument = argument, .is_service = is_service};
    memcpy(hook->name, name, size);
    pthread_mutex_lock(&runtime.mutex);
    const lcr_status status = may_change_hooks();
    if (status == LCR_OK) {
        hook->older = runtime.newest;
        runtime.newest = hook;
    } else {
        free(hook);
    }
    pthread_mutex_unlock(&runtime.mutex);
    return status;
}

lcr_status lcr_runtime_add_hook(const char *name, lcr_guest hook, void *argument) {
    return add(name, hook, argument, false);
}

lcr_status lcr_runtime_add_service(const char *name, lcr_guest stop, void *argument) {
    return add(name, stop, argument, true);
}

/* The caller holds the mutex. */
static lcr_status unlink_hook(lcr_guest run, const void *argument) {
    for (lcr_exit_hook **link = &runtime.newest; *link != NULL; link = &(*link)->older) {
        lcr_exit_hook *const hook = *link;
        if (hook->run == run && hook->argument == argument) {
            *link = hook->older;
            free(hook);
            return LCR_OK;
        }
    }
    return LCR_INVALID;
}

lcr_status lcr_runtime_remove(lcr_guest hook, void *argument) {
    pthread_mutex_lock(&runtime.mutex);
    lcr_status status = may_change_hooks();
    if (status == LCR_OK) {
        status = unlink_hook(hook, argument);
    }
    pthread_mutex_unlock(&runtime.mutex);
    return status;
}
