/* Its own handler sets the flag, and a second signal is fatal. Only pselect lets the signal in. */
#include <lastcall/task.h>

#include <signal.h>
#include <sys/select.h>
#include <unistd.h>

static volatile sig_atomic_t stop;

static void on_interrupt(int number) {
    if (stop) {
        _exit(128 + number);
    }
    stop = 1;
}

static void *create(void) {
    sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt}, NULL);
    return NULL;
}

static lc_task_result run(void *state) {
    (void)state;
    sigset_t interrupt;
    sigset_t before;
    sigemptyset(&interrupt);
    sigaddset(&interrupt, SIGINT);
    pthread_sigmask(SIG_BLOCK, &interrupt, &before);
    while (!stop) {
        lc_task_effect("serving a request");
        pselect(0, NULL, NULL, NULL, NULL, &before);
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return LC_TASK_CANCELLED;
}

LC_TASK_ADAPTER(.name = "handler-pselect", .run = run, .flag = LC_FLAG(stop), .signal = SIGINT,
                .create = create);
