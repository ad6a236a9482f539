#include "harness/worker/races/programs.h"

#include "base/memory.h"
#include "harness/worker/races/tools.h"
#include "harness/worker/session.h"
#include "harness/worker/symbols.h"

#include <stdlib.h>

static bool uses_tsan(void) {
    return session.program != NULL && current_lane->detects_races && current_lane->controlled;
}

const char *const *libraries_of_lane(void) {
    static const char *const plain[] = {"liblastcall-preload.so", NULL};
    static const char *const with_tsan[] = {"liblastcall-preload-tsan.so",
                                            "liblastcall-tsan-runtime.so",
                                            "liblastcall-tsan-tail.so", NULL};
    return uses_tsan() ? with_tsan : plain;
}

char *const *command_of_lane(void) {
    return session.shared->program.needs_valgrind ? under_helgrind(session.program)
                                                  : session.program;
}

bool lacked_usable_addresses(unsigned starts) {
    return uses_tsan() && !session.shared->in_run && !session.was_cut && !session.was_killed &&
           session.shared->sched.stop.kind == STOP_NONE && starts < MOST_TSAN_STARTS &&
           addresses_are_randomised();
}

void conclude_race_run(void) {
    shared_state *const shared = session.shared;
    if (!current_lane->detects_races || shared->sched.stop.kind != STOP_NONE) {
        return;
    }
    if (uses_tsan() && shared->findings.has_threads && !shared->findings.sight.has_hooks) {
        put_stop(STOP_LOST_CONTROL, "ThreadSanitizer sees the program's accesses",
                 "none of its code has the hooks. Build it with lastcall-cc, or use --lane "
                 "helgrind");
    } else {
        sift_findings();
        shared->sched.stop.kind = STOP_RACE;
    }
}

json_t *with_blind_spot(json_t *result, const lc_rule *rule) {
    const char *const unseen = session.shared->findings.sight.starts_threads_unseen;
    if (uses_tsan() && rule->needs.race_detector && unseen[0] != '\0') {
        char *const note = xasprintf(
            "%s has no hooks, so a race inside it is not seen. Build it with lastcall-cc", unseen);
        json_object_set_new(result, "note", json_text(note));
        free(note);
    }
    return result;
}
