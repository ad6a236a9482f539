#include "harness/worker/defects/cause.h"

#include "harness/worker/requests.h"
#include "harness/worker/session.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef enum fault_bearing {
    /* It only brings about an order or a timing, so what follows tells the defect. */
    BY_OUTCOME,
    /* The same, but the call that it struck is the line to look at. */
    BY_OUTCOME_AT_CALL,
    /* The call's result is mishandled, however that shows. */
    BY_CALL,
    /* The same, unless many calls share one way out: see weigh_shortage. */
    BY_SHORTAGE,
    /* It strikes no call of the target's. */
    BY_FAULT
} fault_bearing;

typedef struct fault_role {
    const char *name;
    fault_bearing bearing;
    const char *occasion;
    const char *advice; /* NULL where the rule's own fits */
} fault_role;

#define UNDO_ADVICE                                                                            \
    "Test that result. On the error path release the locks and undo just the steps that were " \
    "done."
#define ERROR_ADVICE "Test that call's result, and pass the error on."

static const fault_role roles[] = {
    {"spurious-wakeup", BY_OUTCOME_AT_CALL, "a wait ends unasked",
     "Wait in a loop that tests the condition again."},
    {"stuck-io", BY_OUTCOME_AT_CALL, "a call blocks", NULL},
    {"stop-signal", BY_OUTCOME, "the stop signal comes", NULL},
    {"early-timeout", BY_OUTCOME, "a timeout runs out early", NULL},
    {"clock-jump", BY_OUTCOME, "the wall clock is set",
     "Keep deadlines, and wait for them, on the monotonic clock."},
    {"no-memory", BY_SHORTAGE, "an allocation fails", UNDO_ADVICE},
    {"no-thread", BY_SHORTAGE, "a thread cannot start", UNDO_ADVICE},
    {"no-descriptor", BY_SHORTAGE, "descriptors run out", UNDO_ADVICE},
    {"eintr", BY_CALL, "a call is interrupted", "On EINTR, make the call again."},
    {"short-write", BY_CALL, "a write is short", "Write in a loop until all bytes are taken."},
    {"dirty-heap", BY_FAULT, "new memory holds junk", "Set every field, or allocate with calloc."},
    {"task-throws", BY_FAULT, "a task throws", NULL},
    {"hook-throws", BY_FAULT, "a hook throws", NULL},
    {"stray-interrupt", BY_FAULT, "a stray interrupt comes", NULL},
    {"swallowed-interrupt", BY_FAULT, "an interrupt is swallowed", NULL},
};

static const fault_role *role_named(const char *name) {
    static const fault_role any_other = {"", BY_CALL, NULL, ERROR_ADVICE};
    for (size_t i = 0; i < COUNT_OF(roles); i++) {
        if (strcmp(roles[i].name, name) == 0) {
            return &roles[i];
        }
    }
    return &any_other;
}

static const fault_role *role_of(unsigned arm) {
    return role_named(session.shared->current.faults.arms[arm].name);
}

defect_id id_of_key(const char *key) {
    defect_id id;
    const uint64_t hash = hash_text(hash_text(0, current_target.name), key);
    PUT_TEXT(id.text, "%012" PRIx64, hash >> 16);
    return id;
}

bool has_struck(unsigned arm) {
    const shared_state *const shared = session.shared;
    return shared->faults.arms[arm].strikes > 0 &&
           strcmp(shared->current.faults.arms[arm].name, MOMENT) != 0;
}

static unsigned struck_count(void) {
    unsigned count = 0;
    for (unsigned arm = 0; arm < session.shared->current.faults.count; arm++) {
        count += has_struck(arm);
    }
    return count;
}

bool any_fault_struck(void) { return struck_count() > 0; }

static place_text name_of_call(unsigned arm) {
    const arm_tally *const tally = &session.shared->faults.arms[arm];
    place_text name = callee_at(frame_of_site(tally->first_site));
    if (name.text[0] == '\0') {
        PUT_TEXT(name.text, "%.*s", (int)strcspn(tally->first_strike, " "), tally->first_strike);
    }
    return name;
}

bool only_shift_timing(const fault_plan *faults) {
    for (unsigned arm = 0; arm < faults->count; arm++) {
        if (role_named(faults->arms[arm].name)->bearing >= BY_CALL) {
            return false;
        }
    }
    return true;
}

uint64_t latest_sighting(void) {
    const shared_state *const shared = session.shared;
    const failure_mark mark = latest_failure();
    uint64_t sighting =
        hash_text(hash_mix(hash_mix(mark.kind, mark.aside), mark.symptom), mark.rule);
    for (unsigned arm = 0; arm < shared->current.faults.count; arm++) {
        const fault_role *const role = role_of(arm);
        if (!has_struck(arm)) {
            continue;
        }
        sighting += hash_text(0, shared->current.faults.arms[arm].name);
        if (role->bearing == BY_CALL || role->bearing == BY_SHORTAGE) {
            const json_t *const site = frame_of_site(shared->faults.arms[arm].first_site);
            sighting += hash_text(hash_text(0, name_of_call(arm).text), line_key(site).text);
        }
    }
    return sighting;
}

static bool is_strike_of(const trace_event *event, unsigned arm) {
    const char *const name = session.shared->current.faults.arms[arm].name;
    return event->kind == EVENT_FAULT && strncmp(event->what, name, strlen(name)) == 0;
}

static bool is_at_site(const trace_event *event, const void *site) {
    for (unsigned frame = 0; frame < event->stack.count; frame++) {
        if (event->stack.at[frame] == site) {
            return true;
        }
    }
    return false;
}

/*
 * Its first strike, as a rule. But an operation can tell its caller of an error and a worker
 * cannot, so a lasting fault that reaches a worker has most likely done its harm there.
 */
static const trace_event *telling_strike(unsigned arm) {
    const sched_record *const record = &session.shared->sched;
    const trace_event *first = NULL;
    for (unsigned i = 0; i < record->event_count && i < MAX_EVENTS; i++) {
        const trace_event *const event = &record->events[i];
        if (!is_strike_of(event, arm)) {
            continue;
        }
        if (first == NULL) {
            first = is_at_site(event, session.shared->faults.arms[arm].first_site) ? event : NULL;
        } else if (role_of(arm)->bearing == BY_SHORTAGE && first->during[0] != '\0' &&
                   strcmp(first->during, "create returns") != 0 && event->during[0] == '\0' &&
                   event->thread != first->thread) {
            return event;
        }
    }
    return first;
}

static bool still_waits(const trace_event *strike) {
    const thread_snapshot *const waiter = snapshot_of(strike->thread);
    return waiter != NULL && waiter->stance == STANCE_WAITS &&
           first_frame(&waiter->stack) == first_frame(&strike->stack);
}

/*
 * What is then freed under running threads can go wrong in any way, and anywhere. A create that
 * another fault makes fail has a teardown too.
 */
static bool cuts_teardown_short(unsigned arm) {
    const trace_event *const strike = has_struck(arm) ? telling_strike(arm) : NULL;
    return strike != NULL && strcmp(role_of(arm)->name, "spurious-wakeup") == 0 &&
           session.shared->findings.count == 0 && !still_waits(strike) &&
           (strncmp(strike->during, "destroy", strlen("destroy")) == 0 ||
            (strcmp(strike->during, "create returns") == 0 && struck_count() > 1));
}

/* Of several, the one that says most about the cause; of equals, the one that struck last. */
static unsigned telling_arm(void) {
    unsigned best = MAX_ARMS;
    for (unsigned arm = 0; arm < session.shared->current.faults.count; arm++) {
        if (!has_struck(arm)) {
            continue;
        }
        if (cuts_teardown_short(arm)) {
            return arm;
        }
        if (best == MAX_ARMS || role_of(arm)->bearing > role_of(best)->bearing ||
            (role_of(arm)->bearing == role_of(best)->bearing &&
             (uintptr_t)telling_strike(arm) > (uintptr_t)telling_strike(best))) {
            best = arm;
        }
    }
    return best;
}

/* A line may hold several calls. */
static void key_by_call(const json_t *call, diagnosis *found) {
    PUT_TEXT(found->key, "result of %s() in %s", callee_at(call).text, line_key(call).text);
}

/*
 * A start-up that fails has one way back for all of its calls, and so has whatever an exception
 * passes through. There the mistake is in that way, and not at the call.
 */
static void weigh_shortage(unsigned arm, const json_t *call, diagnosis *found) {
    const trace_event *const strike = telling_strike(arm);
    const stop_kind kind = session.shared->sched.stop.kind;
    const place_text operation = function_key(outermost_frame(&strike->stack));
    const bool is_in_same_operation =
        found->culprit != NULL && found->culprit->id == strike->thread &&
        strcmp(function_key(outermost_frame(&found->culprit->stack)).text, operation.text) == 0;
    const bool is_in_start_up = strcmp(strike->during, "create returns") == 0;
    const bool is_unwinding =
        is_in_same_operation || strstr(session.shared->sched.stop.expected, "create") != NULL;
    const bool is_thrown = has_cxx_frame(&strike->stack);
    if (found->is_uncaught) {
        PUT_TEXT(found->key, "uncaught shortage in %s", operation.text);
    } else if (kind == STOP_CRASH) {
        if (!is_in_same_operation) {
            key_by_call(call, found);
        }
    } else if (is_in_start_up && is_unwinding) {
        const diagnosis outcome = *found;
        PUT_TEXT(found->key, "shortage in %s, then %s", operation.text, outcome.key);
    } else if (is_in_start_up || (is_thrown && kind == STOP_HANG && found->symptom == NULL)) {
        /* What that function was setting up is left half made. */
        PUT_TEXT(found->key, "shortage in %s", function_key(call).text);
    } else if (is_thrown) {
        PUT_TEXT(found->key, "shortage thrown through %s", operation.text);
    } else {
        key_by_call(call, found);
    }
}

static void look_at(json_t *call, diagnosis *found) {
    if (call != NULL && call != found->at) {
        found->also_what = "shows here";
        found->also_at = found->culprit != NULL && found->at != NULL ? found->at : NULL;
        found->at = call;
    }
}

static void add_occasion(const char *occasion, const json_t *call, diagnosis *found) {
    const size_t used = strlen(found->summary);
    const bool is_elsewhere = call != NULL && strstr(found->summary, function_at(call)) == NULL;
    put_text(found->summary + used, sizeof found->summary - used, ", when %s%s%s", occasion,
             is_elsewhere ? " in " : "", is_elsewhere ? function_at(call) : "");
}

void weigh_faults(diagnosis *found) {
    const unsigned arm = telling_arm();
    if (arm == MAX_ARMS) {
        return;
    }
    const fault_role *const role = role_of(arm);
    const arm_tally *const tally = &session.shared->faults.arms[arm];
    const stop_kind kind = session.shared->sched.stop.kind;
    const trace_event *const strike = telling_strike(arm);
    const bool strikes_a_call = role->bearing != BY_OUTCOME && role->bearing != BY_FAULT;
    json_t *const call = !strikes_a_call  ? NULL
                         : strike != NULL ? telling_frame(&strike->stack)
                                          : frame_of_site(tally->first_site);
    /* These are mistakes at their own line, on whatever path it is reached. */
    bool has_own_place = session.shared->findings.count > 0 ||
                         (found->symptom == NULL && (kind == STOP_LEAK || kind == STOP_MISUSE ||
                                                     kind == STOP_USE_AFTER_FREE));
    place_text failure;
    PUT_TEXT(failure.text, "%s fails", name_of_call(arm).text);
    if (cuts_teardown_short(arm)) {
        PUT_TEXT(found->key, "teardown trusts one wait");
        PUT_TEXT(found->summary, "The teardown goes ahead too soon");
        has_own_place = false;
    }
    add_occasion(role->occasion != NULL ? role->occasion : failure.text, call, found);
    if (has_own_place) {
        return;
    }
    if (role->bearing == BY_FAULT) {
        const bool is_at_guest_point = fault_named(role->name)->applies == NULL;
        PUT_TEXT(found->key, "%s %s", role->name, is_at_guest_point ? tally->first_strike : "");
    } else if (role->bearing == BY_SHORTAGE && strike != NULL) {
        weigh_shortage(arm, call, found);
    } else if (role->bearing >= BY_CALL) {
        key_by_call(call, found);
    }
    if (!found->is_uncaught && (role->advice != NULL || role->bearing != BY_OUTCOME)) {
        found->advice = role->advice;
    }
    if (kind != STOP_CRASH || found->at == NULL) {
        look_at(call, found);
    } else if (call != found->at) {
        found->also_what = "the call that failed";
        found->also_at = call;
    }
}
