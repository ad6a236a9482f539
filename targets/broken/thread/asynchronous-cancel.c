/*
 * @summary Interrupts by asynchronous pthread_cancel, which ends the thread wherever it is.
 * @breaks thread.cooperative
 */
#include <lastcall/thread.h>

#include <pthread.h>
#include <stdlib.h>

typedef struct thread {
    pthread_t id;
    lc_thread_body body;
    void *argument;
} thread;

static void *run(void *argument) {
    const thread *const self = argument;
    int before;
    pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, &before);
    self->body(self->argument);
    return NULL;
}

static void *start_thread(lc_thread_body body, void *argument) {
    thread *const self = malloc(sizeof *self);
    if (self != NULL) {
        *self = (thread){.body = body, .argument = argument};
        if (pthread_create(&self->id, NULL, run, self) == 0) {
            return self;
        }
    }
    free(self);
    return NULL;
}

static void interrupt(void *self) { pthread_cancel(((thread *)self)->id); }

static void finish_thread(void *self) {
    pthread_join(((thread *)self)->id, NULL);
    free(self);
}

LC_THREAD_ADAPTER(.name = "broken/thread/asynchronous-cancel", .start_thread = start_thread,
                  .interrupt = interrupt, .finish_thread = finish_thread);
