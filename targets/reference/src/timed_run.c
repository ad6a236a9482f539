#include <lcr/thread.h>

#include <stdlib.h>

typedef struct timed_task {
    lcr_guest run;
    void *argument;
    void (*dispose)(void *argument);
} timed_task;

static void dispose_of(const timed_task *task) {
    if (task->dispose != NULL) {
        task->dispose(task->argument);
    }
}

static void after_task(void *task, int error) {
    if (error == LCR_EXITED) {
        lcr_thread_exit_handled();
    }
    dispose_of(task);
    free(task);
}

static int run_task(void *argument) {
    timed_task *const task = argument;
    return lcr_guest_run(task->run, task->argument, after_task, task);
}

/* The caller collects the error, or has stopped caring. */
static int leave_to_caller(void *context, lcr_thread *thread, int error) {
    (void)context;
    (void)thread;
    (void)error;
    return 0;
}

static lcr_status start_task(lcr_thread **thread, const timed_task *task) {
    static const lcr_thread_options options = {
        .name = "timed-run", .daemon = LCR_DAEMON, .on_uncaught = leave_to_caller};
    timed_task *const copy = malloc(sizeof *copy);
    if (copy == NULL) {
        return LCR_NO_MEMORY;
    }
    *copy = *task;
    const lcr_status status = lcr_thread_start(thread, &options, run_task, copy);
    if (status != LCR_OK) {
        free(copy);
    }
    return status;
}

lcr_status lcr_timed_run(lcr_guest task, void *argument, void (*dispose)(void *argument),
                         lcr_deadline deadline, int *error) {
    const timed_task timed = {task, argument, dispose};
    lcr_thread *thread = NULL;
    lcr_status status = task != NULL ? lcr_checkpoint() : LCR_INVALID;
    if (status == LCR_OK) {
        status = start_task(&thread, &timed);
    }
    int thrown = 0;
    if (status != LCR_OK) {
        dispose_of(&timed);
    } else {
        status = lcr_thread_join(thread, deadline);
        if (status == LCR_OK) {
            thrown = lcr_thread_error(thread);
        } else {
            lcr_thread_interrupt(thread);
        }
        lcr_thread_release(thread);
    }
    if (error != NULL) {
        *error = thrown;
    }
    return thrown != 0 ? LCR_FAILED : status;
}
