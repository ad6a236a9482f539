#include "harness/sched/watch/misuse.h"

#include <stdarg.h>
#include <stdio.h>

PRINTF_LIKE(2, 0)
static _Noreturn void stop_with(const thread *self, const char *format, va_list arguments) {
    char deed[MAX_TEXT / 2];
    vsnprintf(deed, sizeof deed, format, arguments);
    sched_stop(STOP_MISUSE, "locks and threads are used as POSIX allows", "thread %u %s", self->id,
               deed);
}

void report_misuse(const thread *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    stop_with(self, format, arguments);
}

void stop_at_misuse(const thread *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    stop_with(self, format, arguments);
}
