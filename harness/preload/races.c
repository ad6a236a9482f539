#include "harness/preload/races.h"

#include <stdio.h>
#include <string.h>
#include <valgrind/helgrind.h>

/* The bounds of this library. */
extern char __ehdr_start[] __attribute__((visibility("hidden")));
extern char _end[] __attribute__((visibility("hidden")));

static shared_state *watched;
static atomic_bool has_threads;

bool precedes_detector(const shared_state *shared) {
    return shared->program.needs_valgrind && !RUNNING_ON_VALGRIND;
}

/* The harness orders its own data in ways that helgrind is not meant to see. */
void races_begin(shared_state *shared) {
    if (!shared->program.options.owns_memory) {
        watched = shared;
        VALGRIND_HG_DISABLE_CHECKING(__ehdr_start, (uintptr_t)_end - (uintptr_t)__ehdr_start);
        VALGRIND_HG_DISABLE_CHECKING(shared, sizeof *shared);
    }
}

void races_note_unseen(const char *name) {
    if (watched != NULL) {
        detector_sight *const all = &watched->findings.sight;
        snprintf(all->waits_unseen, sizeof all->waits_unseen, "%s", name);
    }
}

/* Only a process with threads counts, so a shell in front of the program casts no doubt. */
static void survey_code(void *unused) {
    (void)unused;
    sched_note_modules();
    sched_survey_modules();
    const detector_sight *const own = sched_sight();
    detector_sight *const all = &watched->findings.sight;
    watched->findings.has_threads = true;
    all->has_hooks |= own->has_hooks;
    if (own->starts_threads_unseen[0] != '\0') {
        memcpy(all->starts_threads_unseen, own->starts_threads_unseen,
               sizeof all->starts_threads_unseen);
    }
    if (own->waits_unseen[0] != '\0') {
        races_note_unseen(own->waits_unseen);
    }
}

void races_note_thread(void) {
    if (watched != NULL && sched_is_present() && !atomic_exchange(&has_threads, true)) {
        sched_unseen(survey_code, NULL);
    }
}

/* It may have loaded more code since. */
void races_finish(void) {
    if (has_threads && sched_is_present()) {
        sched_unseen(survey_code, NULL);
    }
}

/* The worker sifts them after the run. Only the harness's own are dropped here, being many. */
void add_finding(finding *found, uintptr_t address) {
    (void)address;
    finding_record *const record = &watched->findings;
    for (unsigned i = 0; i < found->side_count && found->kind != STOP_LOCK_ORDER; i++) {
        const finding_side *const side = &found->sides[i];
        if (side->stack.count > 0 && side->accessor >= side->stack.count) {
            return;
        }
    }
    if (watched->program.options.traps) {
        sched_stop(STOP_RACE, "the race detector finds nothing", "it found something");
    }
    sched_note_modules();
    for (finding_side *side = found->sides; side < found->sides + found->side_count; side++) {
        for (unsigned i = 0; i < side->stack.count; i++) {
            side->stack.at[i] = sched_place(side->stack.at[i]);
        }
    }
    keep_finding(record, &record->unsifted, found);
}
