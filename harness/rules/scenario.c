/* The part of scenario.h that is threads, time and faults. */
#include "harness/rules/scenario.h"

#include "faults/engine/engine.h"
#include "harness/rules/target.h"
#include "harness/sched/scheduler.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

struct lc_actor {
    pthread_t handle;
    void (*body)(void *);
    void *argument;
};

static lc_counter changes;

bool lc_try(void (*call)(void *), void *argument) {
    if (current_target.exported.try_call != NULL) {
        return current_target.exported.try_call(call, argument);
    }
    call(argument);
    return true;
}

void lc_expect(const char *expected) {
    sched_expect(expected);
    sched_progress();
}

void lc_note(const char *format, ...) {
    if (sched_is_tracing()) {
        char text[MAX_TEXT];
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(text, sizeof text, format, arguments);
        va_end(arguments);
        sched_trace(EVENT_NOTE, "%s", text);
    }
}

static void *run_actor(void *started) {
    const lc_actor *const actor = started;
    actor->body(actor->argument);
    sched_expect(NULL);
    sched_progress();
    return NULL;
}

lc_actor *lc_spawn(const char *name, void (*body)(void *), void *argument) {
    lc_actor *const actor = lc_new(sizeof *actor);
    actor->body = body;
    actor->argument = argument;
    sched_progress();
    const int error = sched_spawn(&actor->handle, name, run_actor, actor);
    if (error != 0) {
        sched_stop(STOP_LOST_CONTROL, "the scenario can start its threads",
                   "the system refused one: %s. Try fewer --jobs", strerror(error));
    }
    return actor;
}

void lc_join(lc_actor *actor) {
    int cancel_state = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    pthread_join(actor->handle, NULL);
    pthread_setcancelstate(cancel_state, NULL);
    sched_progress();
}

unsigned lc_thread_number(void) { return sched_thread_id(); }

bool lc_on_target_thread(void) { return sched_on_target_thread(); }

unsigned lc_target_threads(void) { return sched_target_threads(); }

uint64_t lc_target_steps(void) { return sched_target_steps(); }

void lc_unseen(void (*call)(void *), void *argument) { sched_unseen(call, argument); }

bool lc_follow_child(void) { return sched_follow_child(); }

void lc_check_freed_memory(void) { sched_check_freed_memory(); }

void lc_step(void) { sched_switch_point(CALLER); }

int lc_add(lc_counter *counter, int amount) {
    const int value = atomic_fetch_add(&counter->value, amount) + amount;
    sched_value_changed(&counter->value);
    if (lc_controlled()) {
        atomic_fetch_add(&changes.value, 1);
    }
    return value;
}

int lc_count(const lc_counter *counter) { return atomic_load(&counter->value); }

void lc_await(lc_counter *counter, int at_least, const char *expected) {
    const char *const before = sched_expect(expected);
    sched_await_value(&counter->value, at_least, FOREVER, CALLER);
    sched_expect(before);
}

bool lc_await_for(lc_counter *counter, int at_least, int64_t timeout_ns) {
    return sched_await_value(&counter->value, at_least, timeout_ns, CALLER);
}

bool lc_await_change(int64_t timeout_ns) {
    return lc_await_for(&changes, lc_count(&changes) + 1, timeout_ns);
}

void lc_release(const void *token) { detector_release(token); }

void lc_acquire(const void *token) { detector_acquire(token); }

void lc_settle(void) { sched_settle(CALLER); }

void lc_hold_target_back(bool holds) { sched_hold_target_back(holds); }

void lc_await_spin_end(void) { sched_await_spin_end(CALLER); }

bool lc_controlled(void) { return current_lane->controlled; }

int64_t lc_now(void) { return sched_now(); }

int64_t lc_nominal_now(void) { return sched_now() - sched_overrun(); }

void lc_sleep(int64_t duration_ns) { sched_sleep(duration_ns, CALLER); }

int64_t lc_short_time(void) { return lc_controlled() ? 100 * LC_MS : 2 * LC_MS; }

int64_t lc_long_time(void) { return 600 * LC_SECONDS; }

bool lc_time_is_exact(void) { return sched_time_is_exact(); }

bool lc_clock_jumped(void) { return sched_clock_jumped(); }

void lc_faults_enabled(bool enabled) { faults_enable(enabled); }

void lc_faults_only_at_writes(void) { sched_want_offers(1U << CALL_WRITE); }

unsigned lc_fault_count(const char *fault_name) { return fault_strikes(fault_name); }

bool lc_fault_armed(const char *fault_name) { return fault_is_armed(fault_name); }

/* A guest point has no place in the target's code, so its description stands for one. */
bool lc_fault(const char *fault_name, const char *where) {
    offered_call call = {.kind = CALL_GUEST,
                         .name = where,
                         .site = where,
                         .meant_for = fault_name,
                         .descriptor = -1};
    return sched_offer(&call);
}

bool lc_moment(void) { return lc_fault(MOMENT, "a step"); }

void lc_watch_steps(void (*watcher)(void *state), void *state) {
    sched_watch_steps(watcher, state);
}

bool lc_step_reads(const void *address) { return sched_step_reads(address); }

bool lc_step_is_plain(void) { return sched_step_is_plain(); }

bool lc_handler_acted(void) { return sched_handler_acted(); }

unsigned lc_interrupted_calls(void) { return sched_interrupted_calls(); }

void lc_watch_descriptor(int descriptor, void (*on_stale_call)(const char *name)) {
    sched_watch_descriptor(descriptor, on_stale_call);
}

unsigned lc_throw_form(unsigned forms) {
    static const char *const names[] = {"error", "exit", "exception"};
    if (current_target.exported.throw_exception == NULL) {
        forms &= ~LC_THROW_EXCEPTION;
    }
    unsigned offered[COUNT_OF(names)] = {LC_THROW_ERROR};
    unsigned count = 0;
    char labels[32] = "";
    for (unsigned bit = 0; bit < COUNT_OF(names); bit++) {
        if ((forms & 1U << bit) != 0) {
            const size_t used = strlen(labels);
            snprintf(labels + used, sizeof labels - used, "%s%s", count > 0 ? "|" : "", names[bit]);
            offered[count++] = 1U << bit;
        }
    }
    return offered[count > 0 ? lc_variant("throw", labels) : 0];
}

int lc_throw(unsigned form) {
    if (form == LC_THROW_EXIT) {
        pthread_exit(NULL);
    }
    if (form == LC_THROW_EXCEPTION) {
        current_target.exported.throw_exception("thrown by lastcall");
    }
    return LC_THROWN;
}
