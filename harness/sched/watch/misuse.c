#include "harness/sched/watch/misuse.h"

#include "base/random.h"
#include "harness/sched/turns/modules.h"
#include "harness/sched/watch/trace.h"

#include <stdarg.h>
#include <stdio.h>

PRINTF_LIKE(2, 0)
static _Noreturn void stop_with(const thread *self, const char *format, va_list arguments) {
    char deed[MAX_TEXT / 2];
    vsnprintf(deed, sizeof deed, format, arguments);
    sched_stop(STOP_MISUSE, "locks and threads are used as POSIX allows", "thread %u %s", self->id,
               deed);
}

/* One frame may be only a wrapper, such as std::mutex::unlock. */
static uint64_t place_of_misuse(void) {
    enum { TELLING_FRAMES = 4 };
    const bool was_inside = this_thread->inside;
    this_thread->inside = true;
    backtrace_frames stack;
    capture_stack(&stack);
    this_thread->inside = was_inside;
    uint64_t place = 0;
    for (unsigned i = 0, told = 0; i < stack.count && told < TELLING_FRAMES; i++) {
        if (is_target_code(stack.at[i])) {
            place = hash_mix(place, page_offset(stack.at[i]));
            told++;
        }
    }
    return place | 1;
}

static bool is_tolerated(const misuse_tolerance *tolerance, uint64_t place) {
    for (unsigned i = 0; i < tolerance->known_count; i++) {
        if (tolerance->known[i] == place) {
            return true;
        }
    }
    return tolerance->passed < tolerance->first;
}

void report_misuse(const thread *self, const char *format, ...) {
    run_stop *const stop = &sched.record->stop;
    const uint64_t place = place_of_misuse();
    if (is_tolerated(&stop->misuses, place)) {
        __atomic_fetch_add(&stop->misuses.passed, 1, __ATOMIC_RELAXED);
        return;
    }
    stop->misuse_place = place;
    va_list arguments;
    va_start(arguments, format);
    stop_with(self, format, arguments);
}

void stop_at_misuse(const thread *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    stop_with(self, format, arguments);
}
