#include "harness/sched/watch/trace.h"

#include "harness/sched/search/fairness.h"
#include "harness/sched/tree_wide.h"
#include "harness/sched/turns/doors.h"
#include "harness/sched/turns/modules.h"
#include "harness/sched/turns/places.h"

#include <errno.h>
#include <execinfo.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_OBJECTS = 512,
    EVENTS_KEPT_AT_BIRTH = 256,
    /* Plain steps stop short of the end, which leaves room for the events that matter. */
    MAX_PLAIN_EVENTS = MAX_EVENTS * 3 / 4
};

#define STEP_WORDS(kind, noun, does, waits) [kind] = {noun, does, waits},
static const struct {
    const char *noun;
    const char *does;
    const char *waits;
} words[] = {STEP_KINDS(STEP_WORDS)};

/* Objects are numbered by order of appearance, because addresses differ from run to run. */
TREE_WIDE static struct {
    const void *address;
    step_kind kind;
} objects[MAX_OBJECTS];
TREE_WIDE static unsigned object_count;

void trace_begin(void) {
    object_count = 0;
    atomic_store(&sched.record->event_count, 0);
}

/* The events that lead to a child's bad end may yet be needed. */
void trace_make_room(void) {
    sched_record *const record = sched.record;
    const unsigned count = record->event_count;
    bool may_drop = sched.tracing && count > 2 * EVENTS_KEPT_AT_BIRTH && count <= MAX_EVENTS;
    for (const ending *each = record->tree.endings;
         may_drop && each < record->tree.endings + record->tree.ending_count; each++) {
        may_drop = each->weight == ENDING_ERROR && !each->started_threads;
    }
    if (!may_drop) {
        return;
    }
    unsigned kept = 0;
    for (unsigned i = 0; i < count; i++) {
        if (record->events[i].kind != EVENT_STEP || count - i <= EVENTS_KEPT_AT_BIRTH) {
            record->events[kept++] = record->events[i];
        }
    }
    record->event_count = kept;
}

bool sched_is_tracing(void) { return sched.tracing; }

static unsigned object_number(const step *subject) {
    const char *const noun = words[subject->kind].noun;
    if (strcmp(noun, "thread") == 0) {
        return ((const thread *)subject->object)->id;
    }
    unsigned number = 0;
    for (unsigned i = 0; i < object_count; i++) {
        if (strcmp(words[objects[i].kind].noun, noun) != 0) {
            continue;
        }
        number++;
        if (objects[i].address == subject->object) {
            return number;
        }
    }
    if (object_count < MAX_OBJECTS) {
        objects[object_count].address = subject->object;
        objects[object_count++].kind = subject->kind;
    }
    return number + 1;
}

static void put_step(char *text, size_t size, const char *verb, const step *subject) {
    const char *const noun = words[subject->kind].noun;
    if (noun == NULL || subject->object == NULL) {
        snprintf(text, size, "%s", verb);
    } else {
        snprintf(text, size, "%s %s %u", verb, noun, object_number(subject));
    }
}

static void put_wait(char *text, size_t size, const thread *waiter) {
    const step *const next = &waiter->next;
    if (next->kind == STEP_SCENARIO && waiter->expects != NULL) {
        snprintf(text, size, "waits until %s", waiter->expects);
        return;
    }
    const char *const verb = words[next->kind].waits;
    put_step(text, size, verb != NULL ? verb : words[next->kind].does, next);
    const thread *const holder =
        waiter->waiting->holder != NULL ? waiter->waiting->holder(next->object) : NULL;
    const size_t used = strlen(text);
    if (holder == waiter) {
        snprintf(text + used, size - used, ", which it holds itself");
    } else if (holder != NULL) {
        snprintf(text + used, size - used, ", which thread %u %s", holder->id,
                 holder->ended            ? "held when it ended"
                 : holder->is_left_behind ? "held at the fork"
                                          : "holds");
    } else if (next->kind != STEP_SLEEP && waiter->waiting->until.at != FOREVER) {
        snprintf(text + used, size - used, ", with a timeout");
    }
}

void describe_thread(const thread *subject, char *text, size_t size) {
    char action[96];
    put_step(action, sizeof action, words[subject->next.kind].does, &subject->next);
    const bool has_turn = subject == this_thread && !is_on_errand();
    if (!sched.options.controlled) {
        snprintf(text, size, subject->next.kind == STEP_START ? "runs" : "was last seen as it %s",
                 action);
    } else if (subject->waiting != NULL && !can_run((thread *)subject)) {
        put_wait(text, size, subject);
    } else if (subject->next.kind == STEP_START) {
        snprintf(text, size, has_turn ? "runs" : "has not run yet");
    } else if (is_marking_time() && subject->waiting == NULL) {
        snprintf(text, size, "spins");
    } else if (has_turn) {
        snprintf(text, size, "runs");
    } else {
        snprintf(text, size, "is ready, and %s next",
                 subject->waiting != NULL && subject->next.kind != STEP_LOCK ? "wakes" : action);
    }
}

void capture_stack(backtrace_frames *stack) {
    void *frames[MAX_FRAMES];
    const int count = RAW(backtrace)(frames, MAX_FRAMES);
    for (int i = 0; i < count; i++) {
        stack->at[i] = frames[i];
    }
    stack->count = (unsigned)count;
}

void sched_trace(event_kind kind, const char *format, ...) {
    thread *const self = this_thread;
    sched_record *const record = sched.record;
    if (!sched.tracing || self == NULL ||
        atomic_load(&record->event_count) >= (kind == EVENT_STEP ? MAX_PLAIN_EVENTS : MAX_EVENTS)) {
        return;
    }
    const unsigned index = atomic_fetch_add(&record->event_count, 1);
    if (index >= MAX_EVENTS) {
        return;
    }
    const int saved = errno;
    STAY_INSIDE(self);
    trace_event *const event = &record->events[index];
    event->kind = kind;
    event->thread = self->id;
    snprintf(event->during, sizeof event->during, "%s", self->expects != NULL ? self->expects : "");
    event->time_ns = clock_elapsed();
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(event->what, sizeof event->what, format, arguments);
    va_end(arguments);
    label_member(own_member, event->process);
    capture_stack(&event->stack);
    place_stack(&event->stack);
    errno = saved;
}

/* Whichever process notices it tells of it, so the event must show nothing of that one. */
void trace_death(const member *gone, int number) {
    sched_record *const record = sched.record;
    const thread *const first = first_likeness_of(gone);
    const char *const name = sigabbrev_np(number);
    if (sched.tracing && first != NULL && record->event_count < MAX_EVENTS) {
        trace_event *const event = &record->events[record->event_count++];
        *event = (trace_event){.kind = EVENT_STEP, .thread = first->id, .time_ns = clock_elapsed()};
        snprintf(event->what, sizeof event->what, "dies with process %u, of SIG%s", gone->id,
                 name != NULL ? name : "RT");
        label_member(gone, event->process);
    }
}

/* Accesses and the like are too many to show, except where a thread goes on after a switch. */
static void trace_step(const thread *self, bool after_switch) {
    const step_kind kind = self->next.kind;
    const bool is_minor = kind <= STEP_RESUME || kind == STEP_SCENARIO;
    if (is_marking_time() || kind == STEP_CREATE || kind == STEP_COND_WAIT || kind == STEP_SLEEP ||
        kind >= STEP_FORK || (is_minor && (!after_switch || !is_target_code(self->next.site)))) {
        return;
    }
    char action[96];
    put_step(action, sizeof action, words[kind].does, &self->next);
    sched_trace(EVENT_STEP, "%s", action);
}

static void trace_wait(const thread *self) {
    if (!is_marking_time()) {
        char state[128];
        put_wait(state, sizeof state, self);
        sched_trace(EVENT_STEP, "%s", state);
    }
}

static void trace_wakeup(const thread *self, wait_end end) {
    static const char *const endings[] = {"wakes", "wakes at its timeout", "wakes unasked",
                                          "wakes, cancelled"};
    if (!is_marking_time() && is_target_code(self->next.site)) {
        sched_trace(EVENT_STEP, "%s", endings[end]);
    }
}

static void trace_preemption(const thread *self, const thread *successor) {
    char action[96];
    put_step(action, sizeof action, words[self->next.kind].does, &self->next);
    sched_trace(EVENT_PREEMPTION, "gives way to thread %u before it %s", successor->id, action);
}

const turn_observer tracer = {.steps = trace_step,
                              .waits = trace_wait,
                              .wakes = trace_wakeup,
                              .is_preempted = trace_preemption};
