/* These have no scenarios of their own. The scheduler watches them in every run of every kind. */
#include "harness/rules/target.h"

static const char *unless_heap_is_watched(void) {
    return current_lane->owns_memory || current_lane->controlled
               ? NULL
               : "helgrind does not watch freed memory: use --lane sim";
}

static const char *unless_resources_are_counted(void) {
    return current_lane->owns_memory && current_lane->controlled
               ? NULL
               : "only the sim lane counts what a target holds";
}

static const char *unless_locks_are_watched(void) {
    return current_lane->detects_races ? NULL : NEEDS_RACE_LANE;
}

LC_RULE(.id = "process.no-crash", .level = LC_SAFETY,
        .statement = "The process gets no fatal signal, does not abort and does not exit unasked.",
        .source = "Ops",
        .reason = "A library that ends its host takes all other work with it, and error paths "
                  "during start-up and shutdown are where that goes untested.",
        .mend = "Read the top frame of the failing thread. After a failed start, undo only the "
                "steps that were done.");

LC_RULE(.id = "process.no-hang", .level = LC_SAFETY,
        .statement = "Under a fair schedule there is no deadlock and no livelock.",
        .source = "JCiP 10",
        .reason = "A stop that never ends is finished by SIGKILL, which loses whatever the "
                  "graceful path was meant to save.",
        .mend = "Change the state that a waiter tests while holding the waiter's mutex, wake every "
                "waiter at a stop, and take locks in one order.");

LC_RULE(.id = "process.no-use-after-free", .level = LC_SAFETY,
        .statement = "Freed memory and destroyed locks are left alone, and nothing is freed twice.",
        .source = "Ops",
        .reason = "A thread that outlives its owner corrupts whatever is allocated there next, far "
                  "from the cause.",
        .mend = "Join the threads before freeing what they use, or count references and let the "
                "last user free it.",
        .needs = {.unless = unless_heap_is_watched});

LC_RULE(.id = "process.valid-sync", .level = LC_SAFETY,
        .statement =
            "Only its holder unlocks a mutex, nothing is destroyed while held or awaited, "
            "a thread is joined once, and a signal handler stays out of what it interrupted.",
        .source = "POSIX",
        .reason = "These are undefined. They often seem to work, until another C library or a "
                  "busier machine makes them hang or crash.",
        .mend = "Unlock before destroying, wake and await the waiters first, and let exactly one "
                "caller join each thread.");

LC_RULE(.id = "process.passes-check", .level = LC_SAFETY,
        .statement = "What a whole program leaves passes the checks that `lastcall exec` is given.",
        .source = "Ops",
        .reason = "Whoever sees exit status 0 trusts the output, and may delete the input.",
        .mend = "Test the result of each write, flush and close, and exit with an error if one "
                "failed or the work was cut short. Write a new file, and rename it over the old.",
        .is_for_programs = true);

LC_RULE(.id = "process.no-leak", .level = LC_ADVICE,
        .statement = "Threads, descriptors and memory do not pile up when the target is made and "
                     "destroyed again and again.",
        .source = "JCiP 7.2",
        .reason =
            "A long-lived program that makes short-lived services runs out of them in the end.",
        .mend = "Free the backlog at an abrupt stop, join or detach every thread, and unwind a "
                "failed start.",
        .needs = {.no_limits = LC_ONE_PER_PROCESS, .unless = unless_resources_are_counted});

LC_RULE(.id = "process.no-race", .level = LC_SAFETY,
        .statement = "The race detectors report no data race in the target.", .source = "JCiP 16.1",
        .reason = "The compiler and the processor may reorder unsynchronised accesses, so a thread "
                  "can see a flag before the data that it announces.",
        .mend = "Guard the field with one lock everywhere, or make it atomic with release and "
                "acquire ordering.",
        .needs = {.race_detector = true});

LC_RULE(.id = "process.lock-order", .level = LC_ADVICE,
        .statement = "Locks that are held together are always taken in the same order.",
        .source = "JCiP 10.1.1",
        .reason = "Two orders deadlock once two threads take them at the same time. That is advice "
                  "only, because something else may keep the threads apart; a deadlock that "
                  "happens breaks process.no-hang.",
        .mend = "Give the locks one order and write it down, or release the first before taking "
                "the second.",
        .needs = {.unless = unless_locks_are_watched});
