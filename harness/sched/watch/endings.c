#include "harness/sched/watch/endings.h"

#include "harness/sched/turns/doors.h"
#include "harness/sched/watch/exceptions.h"
#include "harness/sched/watch/exiting.h"
#include "harness/sched/watch/snapshots.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Scripts are full of error exits, which must leave room for a crash. */
enum { MAX_ERRORS = MAX_ENDINGS / 2 };

static run_stop draft;

static void begin_draft(const member *ended, stop_kind kind, unsigned thread_id) {
    memset(&draft, 0, offsetof(run_stop, threads));
    draft.kind = kind;
    draft.thread = thread_id;
    label_member(ended, draft.process);
    snprintf(draft.expected, sizeof draft.expected, "%s",
             kind == STOP_HANG ? "each process comes to its end" : "each process ends well");
}

/* With the table full, the latest takes the last place. */
static void keep_draft(const member *ended, ending_weight weight) {
    tree_record *const record = &sched.record->tree;
    const unsigned room = weight == ENDING_ERROR ? MAX_ERRORS : MAX_ENDINGS;
    if (record->ending_count >= room &&
        record->endings[record->ending_count - 1].weight <= weight) {
        record->snapshot_count = record->endings[--record->ending_count].first_snapshot;
    }
    if (record->ending_count == MAX_ENDINGS || (record->ending_count > room)) {
        return;
    }
    const unsigned left = MAX_ENDING_SNAPSHOTS - record->snapshot_count;
    draft.thread_count = draft.thread_count < left ? draft.thread_count : left;
    ending *const kept = &record->endings[record->ending_count];
    *kept = (ending){.weight = weight,
                     .process = ended->pid,
                     .started_threads = ended->started_threads,
                     .births = record->births,
                     .event_count = sched.record->event_count,
                     .first_snapshot = record->snapshot_count};
    memcpy(kept->stop, &draft, sizeof kept->stop);
    memcpy(&record->snapshots[record->snapshot_count], draft.threads,
           draft.thread_count * sizeof *draft.threads);
    record->snapshot_count += draft.thread_count;
    record->ending_count++;
}

void record_own_ending(ending_weight weight, stop_kind kind, const char *happened, ...) {
    begin_draft(own_member, kind, (kind == STOP_HANG ? sched.live[0] : this_thread)->id);
    va_list arguments;
    va_start(arguments, happened);
    vsnprintf(draft.happened, sizeof draft.happened, happened, arguments);
    va_end(arguments);
    if (kind == STOP_CRASH && weight == ENDING_GRAVE) {
        record_exception(&draft);
        record_part_of_exit(&draft);
    }
    snapshot_own_threads(&draft, false);
    keep_draft(own_member, weight);
}

void record_silent_crash(const member *gone, int number) {
    const thread *const first = first_likeness_of(gone);
    begin_draft(gone, STOP_CRASH, first != NULL ? first->id : 0);
    snprintf(draft.happened, sizeof draft.happened, "it ran %s, which died of SIG%s%s", gone->name,
             sigabbrev_np(number), number == SIGSEGV ? ", perhaps because a stack overflowed" : "");
    keep_draft(gone, ENDING_GRAVE);
}

void note_status_taken(pid_t process) {
    tree_record *const record = &sched.record->tree;
    for (unsigned i = 0; i < record->ending_count; i++) {
        record->endings[i].was_seen |= record->endings[i].process == process;
    }
}
