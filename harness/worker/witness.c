#include "harness/worker/witness.h"

#include "base/memory.h"
#include "base/path.h"
#include "harness/rules/catalogue.h"
#include "harness/worker/symbols.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Earlier plain steps are left out of a longer timeline. */
enum { MOST_PLAIN_EVENTS = 250 };

blame blame_for(const failure_mark *failure) {
    if (failure->kind == STOP_RULE) {
        const lc_rule *const named = rule_named(failure->rule);
        return named != NULL ? (blame){.other = named} : (blame){.own = session.rule};
    }
    const lc_rule *const watched = process_rule_for(failure->kind);
    if (session.program != NULL) {
        return watched == rule_named(session.rule->id) ? (blame){.own = session.rule}
                                                       : (blame){.other = watched};
    }
    if (failure->aside || failure->kind == STOP_LEAK) {
        return (blame){.other = watched};
    }
    /* A scenario of advice asks what no contract grants, so a target may rightly block in it. */
    const bool is_only_advice = session.rule->level == LC_ADVICE && failure->kind == STOP_HANG;
    return (blame){.own = session.rule, .other = is_only_advice ? NULL : watched};
}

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

static json_t *blamed_location(void) {
    const run_stop *const stop = &session.shared->sched.stop;
    if (stop->allocated_at != NULL) {
        return locate_site(stop->allocated_at);
    }
    json_t *fallback = NULL;
    for (unsigned i = 0; i < stop->thread_count; i++) {
        json_t *const location = locate_best(&stop->threads[i].stack);
        if (location != NULL && stop->threads[i].id == stop->thread) {
            json_decref(fallback);
            return location;
        }
        if (fallback == NULL) {
            fallback = location;
        } else {
            json_decref(location);
        }
    }
    return fallback;
}

static char *what_happened(void) {
    const run_stop *const stop = &session.shared->sched.stop;
    char *const place = stop->freed_at != NULL
                            ? place_in_words("freed at", locate_site(stop->freed_at))
                        : stop->allocated_at != NULL
                            ? place_in_words("the latest at", locate_site(stop->allocated_at))
                            : xstrdup("");
    char *const text = xasprintf("%s%s", stop->happened, place);
    free(place);
    return text;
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
    char *const place = place_in_words("at", blamed_location());
    char *const text =
        xasprintf("in scenario %s%s, expected that %s, but %s", shared->current.scenario, place,
                  shared->sched.stop.expected, shared->sched.stop.happened);
    free(place);
    return text;
}

static json_t *faults_in_words(void) {
    const shared_state *const shared = session.shared;
    char *text = NULL;
    for (unsigned i = 0; i < shared->current.faults.count; i++) {
        const fault_arm *const arm = &shared->current.faults.arms[i];
        const arm_tally *const tally = &shared->faults.arms[i];
        if (tally->strikes == 0 || strcmp(arm->name, MOMENT) == 0) {
            continue;
        }
        char *const place = place_in_words("at", locate_site(tally->first_site));
        char *const longer =
            xasprintf("%s%s%s: %s%s, %s call %u", text != NULL ? text : "",
                      text != NULL ? "; " : "", arm->name, tally->first_strike, place,
                      arm->persistent ? "at each call from" : "at", arm->nth);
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
        json_array_append_new(threads,
                              json_pack("{s:i, s:o, s:o, s:o}", "id", (int)each->id, "name",
                                        json_text(each->name), "state", json_text(each->state),
                                        "stack", locate_stack(&each->stack)));
    }
    return threads;
}

static json_t *timeline_event_of(unsigned thread, int64_t time_ns, const char *kind,
                                 const char *what, json_t *location) {
    json_t *const event = json_pack("{s:i, s:I, s:s, s:o}", "thread", (int)thread, "time_ns",
                                    (json_int_t)time_ns, "kind", kind, "what", json_text(what));
    put(event, "at", location);
    return event;
}

static json_t *timeline(void) {
    static const char *const kinds[] = {[EVENT_STEP] = "step",
                                        [EVENT_NOTE] = "note",
                                        [EVENT_FAULT] = "fault",
                                        [EVENT_PREEMPTION] = "preemption"};
    const sched_record *const record = &session.shared->sched;
    const unsigned recorded = record->event_count < MAX_EVENTS ? record->event_count : MAX_EVENTS;
    /* On the OS scheduler no two runs are alike, and a replay must read the same each time. */
    const unsigned count = current_lane->controlled ? recorded : 0;
    json_t *const events = json_array();
    int64_t time_ns = 0;
    for (unsigned i = 0; i < count; i++) {
        const trace_event *const event = &record->events[i];
        const bool is_plain = event->kind == EVENT_STEP || event->kind == EVENT_NOTE;
        if (event->kind < COUNT_OF(kinds) && (!is_plain || count - i <= MOST_PLAIN_EVENTS)) {
            time_ns = event->time_ns;
            json_array_append_new(events,
                                  timeline_event_of(event->thread, time_ns, kinds[event->kind],
                                                    event->what, locate_best(&event->stack)));
        }
    }
    json_array_append_new(events, timeline_event_of(record->stop.thread, time_ns, "failure",
                                                    record->stop.happened, blamed_location()));
    return events;
}

static json_t *witness_of(const script *played) {
    const shared_state *const shared = session.shared;
    json_t *const witness = json_object();
    put(witness, "scenario", json_text(played->last.scenario));
    put(witness, "shape", json_text(shared->scenario.shape_text));
    put(witness, "expected", json_text(shared->sched.stop.expected));
    put(witness, "happened", json_owned_text(what_happened()));
    put(witness, "fault", faults_in_words());
    put(witness, "output", session.output[0] != '\0' ? json_text(session.output) : NULL);
    put(witness, "token", json_owned_text(token_encode(played)));
    put(witness, "at", blamed_location());
    put(witness, "preemptions", json_integer(shared->sched.figures.preemptions));
    put(witness, "threads", thread_states());
    put(witness, "timeline", timeline());
    return witness;
}

/* The detector's two stacks take the place of where the threads stood at the end of the run. */
static json_t *witness_of_finding(const script *played, const finding *found) {
    json_t *const witness = witness_of(played);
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
    json_object_del(witness, "at");
    put(witness, "at", locate_best(&found->sides[0].stack));
    json_t *const events = json_object_get(witness, "timeline");
    json_object_set(json_array_get(events, json_array_size(events) - 1), "what",
                    json_object_get(witness, "happened"));
    return witness;
}

static const json_t *place_of_side(const json_t *witness, size_t side) {
    const json_t *const thread = json_array_get(json_object_get(witness, "threads"), side);
    const json_t *const top = json_array_get(json_object_get(thread, "stack"), 0);
    return top != NULL ? top : json_null();
}

void add_distinct_witness(json_t *witnesses, json_t *added) {
    for (size_t i = 0; i < json_array_size(witnesses); i++) {
        const json_t *const kept = json_array_get(witnesses, i);
        for (size_t side = 0; side < 2; side++) {
            if (json_equal(place_of_side(kept, 0), place_of_side(added, side)) &&
                json_equal(place_of_side(kept, 1), place_of_side(added, 1 - side))) {
                json_decref(added);
                return;
            }
        }
    }
    json_array_append_new(witnesses, added);
}

json_t *witnesses_of(const script *played) {
    const finding_record *const findings = &session.shared->findings;
    json_t *const witnesses = json_array();
    for (unsigned i = 0; i < findings->count; i++) {
        add_distinct_witness(witnesses, witness_of_finding(played, &findings->items[i]));
    }
    if (findings->count == 0) {
        json_array_append_new(witnesses, witness_of(played));
    }
    return witnesses;
}

json_t *new_result(const lc_rule *rule, const char *verdict, const char *message) {
    return json_pack("{s:s, s:s, s:s, s:o, s:i, s:i}", "rule", rule->id, "lane", current_lane->name,
                     "verdict", verdict, "message", json_text(message), "schedules", 0,
                     "faults_fired", 0);
}

json_t *failed_result(const lc_rule *rule, json_t *witnesses) {
    const json_t *const witness = json_array_get(witnesses, 0);
    const char *const struck = json_string_value(json_object_get(witness, "fault"));
    char *const message = xasprintf(
        "expected that %s, but %s%s%s%s", json_string_value(json_object_get(witness, "expected")),
        json_string_value(json_object_get(witness, "happened")), struck != NULL ? " [" : "",
        struck != NULL ? struck : "", struck != NULL ? "]" : "");
    json_t *const result =
        new_result(rule, rule->level == LC_ADVICE ? "deviates" : "fail", message);
    free(message);
    json_object_set_new(result, "witnesses", json_copy(witnesses));
    return result;
}
