#include "harness/worker/witness.h"

#include "base/memory.h"
#include "base/path.h"
#include "faults/stop_signal.h"
#include "harness/worker/defects/cause.h"
#include "harness/worker/defects/excuses.h"
#include "harness/worker/names.h"
#include "harness/worker/symbols.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Earlier plain steps are left out of a longer timeline. */
enum { MOST_PLAIN_EVENTS = 250 };

static void put(json_t *object, const char *key, json_t *value) {
    if (value != NULL) {
        json_object_set_new(object, key, value);
    }
}

/* Takes the text over. */
static json_t *json_owned_text(char *text) {
    json_t *const string = json_text(text);
    free(text);
    return string;
}

/* Returns " (LEAD FILE:LINE)", or an empty text where the place has no name. The caller frees it.
 */
static char *place_in_words(const char *lead, json_t *location) {
    const char *const file = json_string_value(json_object_get(location, "file"));
    const char *const function = json_string_value(json_object_get(location, "function"));
    char *words = NULL;
    if (file != NULL) {
        words = xasprintf(" (%s %s:%lld)", lead, base_name(file),
                          json_integer_value(json_object_get(location, "line")));
    } else {
        words = function != NULL ? xasprintf(" (%s %s)", lead, function) : xstrdup("");
    }
    json_decref(location);
    return words;
}

static unsigned recorded_events(void) {
    const unsigned count = session.shared->sched.event_count;
    return count < MAX_EVENTS ? count : MAX_EVENTS;
}

/* Whether the event came within an operation that the failure is about. */
static bool is_in_failed_operation(const trace_event *event, const diagnosis *found) {
    char operation[sizeof event->during];
    PUT_TEXT(operation, "%.*s", (int)strcspn(event->during, " "), event->during);
    if (strcmp(event->during + strlen(operation), " returns") != 0) {
        return false;
    }
    if (found->symptom != NULL && found->symptom->operation != NULL) {
        return strncmp(operation, found->symptom->operation, strlen(found->symptom->operation)) ==
               0;
    }
    return strstr(session.shared->sched.stop.expected, operation) != NULL;
}

/*
 * A check fails outside the target, and a thread that has left stands nowhere. Then the line to
 * look at is the last of the operation that failed, or of the thread that left too soon. No line is
 * better than any other.
 */
static json_t *last_telling_line(const diagnosis *found) {
    const sched_record *const record = &session.shared->sched;
    const bool misses_a_thread = found->symptom != NULL && found->symptom->operation == NULL &&
                                 record->stop.target_threads == 0;
    json_t *of_leaver = NULL;
    for (unsigned i = recorded_events(); current_lane->controlled && i-- > 0;) {
        const trace_event *const event = &record->events[i];
        json_t *const at = event->kind != EVENT_PREEMPTION ? first_frame(&event->stack) : NULL;
        if (at != NULL && !misses_a_thread && is_in_failed_operation(event, found)) {
            return at;
        }
        if (of_leaver == NULL && misses_a_thread && snapshot_of(event->thread) == NULL) {
            of_leaver = at;
        }
    }
    return of_leaver;
}

static diagnosis full_diagnosis(const finding *seen) {
    diagnosis found = seen != NULL ? diagnose_finding(seen) : diagnose_stop();
    weigh_faults(&found);
    if (found.at == NULL) {
        found.at = last_telling_line(&found);
    }
    return found;
}

static char *what_the_thread_did(const diagnosis *found) {
    const run_stop *const stop = &session.shared->sched.stop;
    if (found->is_uncaught) {
        char *const type = short_type_name(stop->exception);
        char *const text = xasprintf("%s, since nothing caught a %s", stop->happened, type);
        free(type);
        return text;
    }
    const char *const end = stop->lost == LOST_TO_DLCLOSE                 ? "unloaded at"
                            : strstr(stop->happened, "destroyed") != NULL ? "destroyed at"
                                                                          : "freed at";
    char *const place = stop->freed_at != NULL ? place_in_words(end, locate_site(stop->freed_at))
                        : stop->allocated_at != NULL
                            ? place_in_words("the latest at", locate_site(stop->allocated_at))
                            : xstrdup("");
    char *const text = xasprintf("%s%s", stop->happened, place);
    free(place);
    return text;
}

static char *what_happened(const diagnosis *found) {
    const run_stop *const stop = &session.shared->sched.stop;
    place_text exiting = {""};
    if (stop->lost == LOST_TO_EXIT) {
        PUT_TEXT(exiting.text, ", while thread %u ran the destructors and handlers of exit",
                 stop->lost_by);
    }
    char *const deed = what_the_thread_did(found);
    const bool names_process = stop->process[0] != '\0';
    char *const text =
        xasprintf("%s%s%s%s%s%s%s", deed, exiting.text, names_process ? " (" : "", stop->process,
                  names_process ? ")" : "", stop->sequel[0] != '\0' ? "; " : "", stop->sequel);
    free(deed);
    return text;
}

static json_t *process_named(const char *label) {
    return label[0] != '\0' ? json_text(label) : NULL;
}

static char *side_in_words(const finding_side *side) {
    char *const place = place_in_words("at", locate_best(&side->stack));
    char *const words = xasprintf("%s%s", side->what, place);
    free(place);
    return words;
}

static char *finding_in_words(const finding *found) {
    char *const first = side_in_words(&found->sides[0]);
    char *const second = found->side_count > 1 ? side_in_words(&found->sides[1]) : xstrdup("");
    char *words = NULL;
    if (found->on_scenario_data) {
        words = xstrdup("two threads touched that data with nothing to order them");
    } else if (found->kind == STOP_RACE) {
        words = xasprintf("one thread %s while another %s, with nothing to order the two", first,
                          second);
    } else if (found->kind == STOP_USE_AFTER_FREE) {
        words = xasprintf("a thread %s in a block that had been freed", first);
    } else if (found->kind == STOP_LOCK_ORDER) {
        words = xasprintf("one thread %s, and in the opposite order one %s", first, second);
    } else {
        words = xstrdup(found->summary);
    }
    free(first);
    free(second);
    return words;
}

char *describe_stop(void) {
    const shared_state *const shared = session.shared;
    if (shared->findings.count > 0) {
        return finding_in_words(&shared->findings.items[0]);
    }
    const thread_snapshot *const stopped = snapshot_of(shared->sched.stop.thread);
    char *const place = place_in_words("at", stopped != NULL ? locate_best(&stopped->stack) : NULL);
    char *const text = xasprintf(
        "in scenario %s%s, expected that %s, but %s%s%s", shared->current.scenario, place,
        shared->sched.stop.expected, shared->sched.stop.happened,
        shared->scenario.excuse[0] != '\0' ? ". If its documentation says so, declare " : "",
        shared->scenario.excuse);
    free(place);
    return text;
}

static place_text moment_of_strike(const fault_arm *arm, const arm_tally *tally) {
    place_text words;
    if (tally->struck_unnumbered) {
        PUT_TEXT(words.text, "once the program was idle");
    } else if (strcmp(arm->name, STOP_SIGNAL) == 0) {
        PUT_TEXT(words.text, "at step %u%s", arm->nth,
                 arm->variant == STOP_AGAIN ? " after the first" : "");
    } else {
        PUT_TEXT(words.text, "at %s %u", arm->persistent ? "each call from call" : "call",
                 arm->nth);
    }
    return words;
}

static json_t *faults_in_words(void) {
    const shared_state *const shared = session.shared;
    char *text = NULL;
    for (unsigned i = 0; i < shared->current.faults.count; i++) {
        const fault_arm *const arm = &shared->current.faults.arms[i];
        const arm_tally *const tally = &shared->faults.arms[i];
        if (!has_struck(i)) {
            continue;
        }
        char *const place = place_in_words("at", locate_site(tally->first_site));
        char *const longer =
            xasprintf("%s%s%s: %s%s, %s", text != NULL ? text : "", text != NULL ? "; " : "",
                      arm->name, tally->first_strike, place, moment_of_strike(arm, tally).text);
        free(place);
        free(text);
        text = longer;
    }
    return text != NULL ? json_owned_text(text) : NULL;
}

static json_t *thread_states(void) {
    const run_stop *const stop = &session.shared->sched.stop;
    json_t *const threads = json_array();
    for (const thread_snapshot *each = stop->threads; each < stop->threads + stop->thread_count;
         each++) {
        json_array_append_new(threads, json_pack("{s:i, s:o, s:o*, s:o, s:o}", "id", (int)each->id,
                                                 "name", json_text(each->name), "process",
                                                 process_named(each->process), "state",
                                                 json_text(each->state), "stack",
                                                 locate_stack(&each->stack)));
    }
    return threads;
}

static json_t *timeline_event_of(unsigned thread, const char *process, int64_t time_ns,
                                 const char *kind, const char *what, json_t *location) {
    json_t *const event = json_pack("{s:i, s:I, s:s, s:o}", "thread", (int)thread, "time_ns",
                                    (json_int_t)time_ns, "kind", kind, "what", json_text(what));
    put(event, "process", process_named(process));
    put(event, "at", location);
    return event;
}

static json_t *timeline(const diagnosis *found) {
    static const char *const kinds[] = {[EVENT_STEP] = "step",
                                        [EVENT_NOTE] = "note",
                                        [EVENT_FAULT] = "fault",
                                        [EVENT_PREEMPTION] = "preemption"};
    const sched_record *const record = &session.shared->sched;
    /* On the OS scheduler no two runs are alike, and a replay must read the same each time. */
    const unsigned count = current_lane->controlled ? recorded_events() : 0;
    json_t *const events = json_array();
    int64_t time_ns = 0;
    for (unsigned i = 0; i < count; i++) {
        const trace_event *const event = &record->events[i];
        const bool is_plain = event->kind == EVENT_STEP || event->kind == EVENT_NOTE;
        if (event->kind < COUNT_OF(kinds) && (!is_plain || count - i <= MOST_PLAIN_EVENTS)) {
            time_ns = event->time_ns;
            json_array_append_new(events, timeline_event_of(event->thread, event->process, time_ns,
                                                            kinds[event->kind], event->what,
                                                            locate_best(&event->stack)));
        }
    }
    const thread_snapshot *const stopped = snapshot_of(record->stop.thread);
    json_t *const at = stopped != NULL ? first_frame(&stopped->stack) : NULL;
    json_array_append_new(events, timeline_event_of(record->stop.thread, record->stop.process,
                                                    time_ns, "failure", record->stop.happened,
                                                    json_incref(at != NULL ? at : found->at)));
    return events;
}

static json_t *witness_of(const script *played, const diagnosis *found) {
    const shared_state *const shared = session.shared;
    json_t *const witness = json_object();
    put(witness, "defect", json_string(id_of_key(found->key).text));
    put(witness, "cause", json_text(found->key));
    put(witness, "summary", json_text(found->summary));
    put(witness, "advice", json_string(found->advice));
    put(witness, "scenario", json_text(played->last.scenario));
    put(witness, "shape", json_text(shared->scenario.shape_text));
    if (shared->scenario.program_text[0] != '\0') {
        put(witness, "program", json_text(shared->scenario.program_text));
    }
    put(witness, "excuses", latest_excuses(found));
    put(witness, "expected", json_text(shared->sched.stop.expected));
    put(witness, "happened", json_owned_text(what_happened(found)));
    put(witness, "fault", faults_in_words());
    put(witness, "output", session.output[0] != '\0' ? json_text(session.output) : NULL);
    put(witness, "token", json_owned_text(token_encode(played)));
    put(witness, "at", json_incref(found->at));
    if (found->also_at != NULL) {
        put(witness, "related",
            json_pack("[{s:s, s:O}]", "what", found->also_what, "at", found->also_at));
    }
    put(witness, "preemptions", json_integer(shared->sched.figures.preemptions));
    put(witness, "threads", thread_states());
    put(witness, "timeline", timeline(found));
    return witness;
}

/* The detector's two stacks take the place of where the threads stood at the end of the run. */
static json_t *witness_of_finding(const script *played, const finding *found) {
    const diagnosis made = full_diagnosis(found);
    json_t *const witness = witness_of(played, &made);
    json_t *const sides = json_array();
    for (const finding_side *side = found->sides; side < found->sides + found->side_count; side++) {
        /* Helgrind's numbers run on from run to run, so they would differ in each replay. */
        const unsigned id =
            current_lane->controlled ? side->thread : (unsigned)(side - found->sides) + 1;
        json_array_append_new(sides, json_pack("{s:i, s:s, s:s, s:o}", "id", (int)id, "name",
                                               side == found->sides ? "later" : "earlier", "state",
                                               side->what, "stack", locate_stack(&side->stack)));
    }
    put(witness, "threads", sides);
    put(witness, "happened", json_owned_text(finding_in_words(found)));
    json_object_del(witness, "output");
    json_t *const events = json_object_get(witness, "timeline");
    json_object_set(json_array_get(events, json_array_size(events) - 1), "what",
                    json_object_get(witness, "happened"));
    return witness;
}

json_t *witnesses_of(const script *played) {
    const finding_record *const findings = &session.shared->findings;
    json_t *const witnesses = json_array();
    for (unsigned i = 0; i < findings->count; i++) {
        json_array_append_new(witnesses, witness_of_finding(played, &findings->items[i]));
    }
    if (findings->count == 0) {
        const diagnosis made = full_diagnosis(NULL);
        json_array_append_new(witnesses, witness_of(played, &made));
    }
    return witnesses;
}
