/* Chrome's trace-event JSON: a process for each defect, and a track for each of its threads. */
#include "reports/files/json.h"
#include "reports/formats/format.h"
#include "reports/text/text.h"
#include "reports/wording/detail.h"
#include "reports/wording/wording.h"

#include <stdlib.h>

/* Most steps take no virtual time, so each is drawn one millisecond wide. */
enum { STEP_MICROSECONDS = 1000, LAST_STATE_STEPS = 4 };

typedef struct process {
    json_t *events;
    json_int_t id;
    json_int_t first_track;
    thread_columns columns;
} process;

/* Viewers want thread ids to be unique across processes, and give 0 a meaning of its own. */
static json_int_t track_of(const process *owner, unsigned thread) {
    return owner->first_track + (json_int_t)column_of(owner->columns, thread);
}

static void add_name(const process *owner, const char *of_what, json_int_t track, char *name) {
    json_array_append_new(owner->events,
                          json_pack("{ss ss sI sI s{ss}}", "ph", "M", "name", of_what, "pid",
                                    owner->id, "tid", track, "args", "name", name));
    free(name);
}

static json_t *add_slice(const process *owner, unsigned thread, const char *name,
                         const char *category, size_t step, size_t steps) {
    json_t *arguments = json_object();
    json_array_append_new(owner->events,
                          json_pack("{ss ss ss sI sI sI sI so}", "ph", "X", "name", name, "cat",
                                    category, "pid", owner->id, "tid", track_of(owner, thread),
                                    "ts", (json_int_t)step * STEP_MICROSECONDS, "dur",
                                    (json_int_t)steps * STEP_MICROSECONDS, "args", arguments));
    return arguments;
}

static void set_argument(json_t *arguments, const char *key, const char *value) {
    if (has_text(value)) {
        json_object_set_new(arguments, key, json_string(value));
    }
}

static void add_step(const process *owner, const witness *run, size_t step) {
    const timeline_event *event = &run->timeline[step];
    char *name =
        is_key_event(event) ? xasprintf("%s: %s", event->kind, event->what) : xstrdup(event->what);
    char *place = location_text(&event->at);
    json_t *arguments = add_slice(owner, event->thread, name, event->kind, step, 1);
    set_argument(arguments, "at", place);
    set_argument(arguments, "clock", duration(event->time_ns).text);
    free(place);
    free(name);
}

static void add_last_state(const process *owner, const witness *run, const thread_state *thread) {
    json_t *arguments =
        add_slice(owner, thread->id, thread->state, "state", run->timeline_count, LAST_STATE_STEPS);
    json_t *stack = json_array();
    for (size_t i = 0; i < thread->stack_count; i++) {
        char *place = location_text(&thread->stack[i]);
        json_array_append_new(stack, json_string(place));
        free(place);
    }
    json_object_set_new(arguments, "stack", stack);
}

static void add_verdict(const process *owner, const result *one, const witness *run) {
    json_t *arguments = json_object();
    set_argument(arguments, "expected", run->expected);
    set_argument(arguments, "happened", run->happened);
    set_argument(arguments, "fault", run->fault);
    set_argument(arguments, "replay", run->replay);
    json_array_append_new(owner->events,
                          json_pack("{ss ss so sI sI sI so}", "ph", "i", "s", "p", "name",
                                    json_sprintf("%s: %s", verdict_name(one->verdict), one->rule),
                                    "pid", owner->id, "tid", owner->id, "ts",
                                    (json_int_t)run->timeline_count * STEP_MICROSECONDS, "args",
                                    arguments));
}

/* Returns the next free id. */
static json_int_t add_witness(json_t *events, json_int_t id, const result *one,
                              const witness *run) {
    const process owner = {events, id, id + 1, witness_columns(run)};
    add_name(&owner, "process_name", id, test_name(one));
    for (size_t i = 0; i < owner.columns.count; i++) {
        const unsigned thread = owner.columns.ids[i];
        add_name(&owner, "thread_name", track_of(&owner, thread),
                 xasprintf("thread %u %s", thread, thread_name(run, thread)));
    }
    for (size_t i = 0; i < run->timeline_count; i++) {
        add_step(&owner, run, i);
    }
    for (size_t i = 0; i < run->threads_count; i++) {
        add_last_state(&owner, run, &run->threads[i]);
    }
    add_verdict(&owner, one, run);
    free(owner.columns.ids);
    return owner.first_track + (json_int_t)owner.columns.count;
}

static void write_trace(FILE *out, const report *view) {
    json_t *events = json_array();
    json_int_t id = 1;
    defect_list found = defects_of(view);
    for (size_t i = 0; i < found.count; i++) {
        id = add_witness(events, id, found.items[i].lead.under, found.items[i].lead.run);
    }
    defects_free(&found);
    json_write_document(out, json_pack("{so ss}", "traceEvents", events, "displayTimeUnit", "ms"));
}

const report_format trace_format = {
    .name = "Chrome trace",
    .option = "trace",
    .summary = "the timelines of the defects as a Chrome trace, for Perfetto",
    .write = write_trace,
    .spelt = SPELT_AS_JSON,
};
