/* The failures that only a whole program has. */
#include "harness/worker/defects/diagnosis.h"

#include "harness/worker/session.h"

#include <string.h>

/* Its key differs from that of the same wait with no signal, which is how a daemon idles. */
static void diagnose_late_end(diagnosis *found) {
    const diagnosis hang = *found;
    PUT_TEXT(found->key, "after the stop signal, %s", hang.key);
    if (!hang.is_at_lock) {
        PUT_TEXT(found->summary, "The program does not end in time%s%s",
                 hang.at != NULL ? ", but stays in " : "", function_at(hang.at));
        found->advice = "Have the signal wake every wait. One that comes between the test of a "
                        "flag and the wait is lost, unless it goes through a pipe or a signalfd, "
                        "or is blocked until ppoll, sigsuspend or sigwait.";
    }
}

void diagnose_program(diagnosis *found) {
    const run_stop *const stop = &session.shared->sched.stop;
    if (stop->kind == STOP_HANG && session.shared->sched.sweep.run.stops_sent > 0) {
        diagnose_late_end(found);
    } else if (stop->kind == STOP_MISUSE && strstr(stop->happened, "signal handler") != NULL) {
        found->advice = "Let the handler only set a flag or write to a pipe, and do the work in "
                        "the main loop. Or block the signal, and take it with sigwait.";
    } else if (stop->kind == STOP_RULE) {
        if (session.shared->sched.sweep.run.stops_sent > 0) {
            found->advice =
                "Finish or save all accepted work before exiting with status 0. If work "
                "is cut short, remove what is half made and raise the signal again.";
        }
        PUT_TEXT(found->summary, "What the program leaves %s",
                 strstr(stop->expected, "undisturbed") != NULL ? "differs from an undisturbed run's"
                                                               : "fails its check");
    }
}
