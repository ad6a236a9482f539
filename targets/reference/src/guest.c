#include <lcr/guest.h>

#include <pthread.h>

typedef struct ending {
    void (*finally)(void *state, int error);
    void *state;
} ending;

static void on_thread_exit(void *argument) {
    const ending *const end = argument;
    end->finally(end->state, LCR_EXITED);
}

int lcr_guest_run(lcr_guest guest, void *argument, void (*finally)(void *state, int error),
                  void *state) {
    ending end = {finally, state};
    int error;
    pthread_cleanup_push(on_thread_exit, &end);
    error = guest(argument);
    pthread_cleanup_pop(0);
    finally(state, error);
    return error;
}

typedef struct contained {
    lcr_guest guest;
    void *argument;
    int error;
} contained;

static void *run_contained(void *argument) {
    contained *const call = argument;
    call->error = call->guest(call->argument);
    return NULL;
}

int lcr_guest_contain(lcr_guest guest, void *argument) {
    contained call = {guest, argument, LCR_EXITED};
    pthread_t thread;
    if (pthread_create(&thread, NULL, run_contained, &call) != 0) {
        return guest(argument);
    }
    int cancel_state;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    pthread_join(thread, NULL);
    pthread_setcancelstate(cancel_state, &cancel_state);
    return call.error;
}
