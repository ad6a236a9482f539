/* Turns a fatal signal into a finding. */
#ifndef HARNESS_SCHED_WATCH_CRASH_H
#define HARNESS_SCHED_WATCH_CRASH_H

#include <signal.h>
#include <stdbool.h>
#include <ucontext.h>

/* Whether a thread gets the signal for what it did itself, and a core dump is the default. */
bool is_crash_signal(int number);
/* Returns only where the process is under no scheduler, and then dies of the signal. */
void stop_at_crash(const siginfo_t *details, const ucontext_t *context);
/* Ends the process by that signal, whatever its action and mask. */
_Noreturn void die_of(int number);

#endif
