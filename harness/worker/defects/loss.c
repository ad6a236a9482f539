/* Failures that come of an end: of the process, of a library or of a function's call. */
#include "harness/worker/defects/diagnosis.h"
#include "harness/worker/session.h"

static void diagnose_exit(diagnosis *found) {
    PUT_TEXT(found->summary, "A thread runs on while exit destroys what it uses%s%s",
             found->at != NULL ? ", in " : "", function_at(found->at));
    found->advice = "Stop and join the threads before main returns or exit is called. Or never "
                    "destroy what they use: keep it behind a pointer, or leave by _exit.";
}

static void diagnose_unloading(const run_stop *stop, diagnosis *found) {
    json_t *const used_at = stop->used_at != NULL ? frame_of_site(stop->used_at) : found->at;
    json_t *const unloaded_at = frame_of_site(stop->freed_at);
    found->at = unloaded_at != NULL ? unloaded_at : used_at;
    found->also_what = "used here";
    found->also_at = unloaded_at != NULL ? used_at : NULL;
    PUT_TEXT(found->key, "unloaded in %s", line_key(unloaded_at).text);
    PUT_TEXT(found->summary, "A thread %s that dlclose unmapped%s%s",
             stop->used_at != NULL ? "runs code" : "touches data", used_at != NULL ? ", in " : "",
             function_at(used_at));
    found->advice = "Before the dlclose, join the library's threads and take back its callbacks "
                    "and thread-local keys. Or load it with RTLD_NODELETE.";
}

static void diagnose_ended_frame(diagnosis *found) {
    PUT_TEXT(found->key, "ended frame in %s", function_key(found->at).text);
    PUT_TEXT(found->summary, "A frame that has ended is used%s%s", found->at != NULL ? " in " : "",
             function_at(found->at));
    found->advice = "Wait for all who use a local variable before its function is left, also by "
                    "an exception. Or give them a copy, or memory that they own.";
}

void diagnose_loss(diagnosis *found) {
    const run_stop *const stop = &session.shared->sched.stop;
    switch (stop->lost) {
    case LOST_TO_EXIT:
        diagnose_exit(found);
        break;
    case LOST_TO_DLCLOSE:
        diagnose_unloading(stop, found);
        break;
    case LOST_FRAME:
        diagnose_ended_frame(found);
        break;
    case LOST_NOTHING:
        break;
    }
}
