/*
 * Every request to end is a byte in a pipe. One thread reads the first and runs the hooks in turn,
 * and a watchdog ends the process if all together take too long.
 */
#include <lastcall/runtime.h>

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

#define MAX_HOOKS 8
#define SECOND 1000000000

static int requests[2];
static int64_t limit_ns;
static sem_t began;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static struct {
    lc_exit_hook *hook;
    const char *name;
} hooks[MAX_HOOKS]; /* guarded by mutex, like the next two */
static size_t hook_count, running;

static void request_end(int status) {
    int cause = errno;
    unsigned char byte = (unsigned char)status;
    while (write(requests[1], &byte, 1) < 0 && errno == EINTR) {
    }
    errno = cause;
}

static void *run_hooks(void *unused) {
    (void)unused;
    unsigned char status = 0;
    while (read(requests[0], &status, 1) < 0 && errno == EINTR) {
    }
    sem_post(&began);
    pthread_mutex_lock(&mutex);
    for (; running < hook_count; running++) {
        lc_exit_hook *hook = hooks[running].hook;
        pthread_mutex_unlock(&mutex);
        lc_exit_hook_run(hook);
        pthread_mutex_lock(&mutex);
    }
    _exit(status);
}

static void *watch(void *unused) {
    (void)unused;
    while (sem_wait(&began) != 0) {
    }
    struct timespec left = {limit_ns / SECOND, limit_ns % SECOND};
    while (nanosleep(&left, &left) != 0) {
    }
    pthread_mutex_lock(&mutex);
    if (running < hook_count) {
        lc_exit_hook_overran(hooks[running].name);
    }
    _exit(1);
}

static bool install(const lc_runtime_config *config) {
    limit_ns = config->limit_ns;
    pthread_t thread;
    return pipe(requests) == 0 && sem_init(&began, 0, 0) == 0 &&
           pthread_create(&thread, NULL, run_hooks, NULL) == 0 &&
           (limit_ns == 0 || pthread_create(&thread, NULL, watch, NULL) == 0) &&
           sigaction(SIGTERM, &(struct sigaction){.sa_handler = request_end}, NULL) == 0;
}

static bool add_hook(lc_exit_hook *hook, const char *name) {
    pthread_mutex_lock(&mutex);
    bool fits = hook_count < MAX_HOOKS;
    if (fits) {
        hooks[hook_count].hook = hook;
        hooks[hook_count++].name = name;
    }
    pthread_mutex_unlock(&mutex);
    return fits;
}

static void exit_with_hooks(int status) {
    request_end(status);
    for (;;) {
        pause();
    }
}

LC_RUNTIME_ADAPTER(.name = "runtime-self-pipe",
                   .promises = LC_HOOKS_AT_SIGTERM | LC_HOOKS_TIMED | LC_HOOKS_ANY_TIME,
                   .install = install, .add_hook = add_hook, .exit = exit_with_hooks, .halt = _exit,
                   .throws = LC_THROW_ERROR);
