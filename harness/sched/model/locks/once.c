#include "harness/sched/model/locks/once.h"

#include "harness/sched/turns/modules.h"
#include "harness/sched/turns/turn.h"

/* glibc's values, so that an initialiser run before the scheduler stays done. */
enum { ONCE_FRESH = 0, ONCE_RUNNING = 1, ONCE_DONE = 2 };

/* As in glibc, a child of fork runs again an initialiser that its parent had only begun. */
static pthread_once_t running_here(void) {
    return (pthread_once_t)(sched.forks << 2 | ONCE_RUNNING);
}

static bool is_not_running(blocker *wait) {
    return *(pthread_once_t *)wait->state != running_here();
}

/* An initialiser that throws, or is cancelled, counts as never called. */
static void undo_unless_done(pthread_once_t *const *once) {
    if ((**once & ONCE_RUNNING) != 0) {
        **once = ONCE_FRESH;
    }
}

/* Helgrind does not know that an initialiser comes before all who pass it. */
static _Thread_local struct {
    pthread_once_t *once;
    void (*initialise)(void);
} pending;

static void initialise_and_publish(void) {
    pthread_once_t *const once = pending.once;
    pending.initialise();
    detector_release(once);
}

static void run_really(pthread_once_t *once, void (*initialise)(void)) {
    if (managed_thread() == NULL) {
        RAW(pthread_once)(once, initialise);
        return;
    }
    pending.once = once;
    pending.initialise = initialise;
    RAW(pthread_once)(once, initialise_and_publish);
    detector_acquire(once);
}

void run_once(pthread_once_t *once, void (*initialise)(void), const void *site) {
    thread *const self = controlled_thread();
    if (self == NULL) {
        run_really(once, initialise);
        return;
    }
    /* The unwinder's own initialisers must not make a run's first exception differ from the rest.
     */
    if (is_target_code(site) || *once == running_here()) {
        blocker wait = {.is_ready = is_not_running, .state = once, .until = NO_DEADLINE};
        take_step_when(self, (step){STEP_ONCE, once, site}, &wait);
    }
    if ((*once & ONCE_DONE) == 0) {
        __attribute__((cleanup(undo_unless_done))) pthread_once_t *const running = once;
        *running = running_here();
        initialise();
        detector_release(once);
        *running = ONCE_DONE;
    }
    if (is_target_code(site)) {
        detector_acquire(once);
    }
}
