/* Its handler sets a flag that the adapter does not name. It finishes a pause that is cut short. */
#include <lastcall/task.h>

#include <signal.h>
#include <time.h>

static volatile sig_atomic_t stop;

static void on_signal(int number) { stop = number; }

static void *create(void) {
    stop = 0;
    sigaction(SIGHUP, &(struct sigaction){.sa_handler = on_signal}, NULL);
    return NULL;
}

static lc_task_result run(void *state) {
    (void)state;
    for (int i = 0; i < 3; i++) {
        if (stop) {
            return LC_TASK_CANCELLED;
        }
        for (struct timespec left = {.tv_nsec = 3000000}; nanosleep(&left, &left) != 0;) {
        }
        lc_task_effect("sending a record");
    }
    return LC_TASK_DONE;
}

LC_TASK_ADAPTER(.name = "hidden-flag", .run = run, .signal = SIGHUP, .create = create);
