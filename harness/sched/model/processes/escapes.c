#include "harness/sched/model/processes/escapes.h"

#include "harness/sched/model/kernel.h"
#include "harness/sched/model/processes/deaths.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* In real time. The loader waits for nothing but the disk, which /proc does not call sleep. */
#define LONGEST_SLEEP_WHILE_LOADING (30 * MILLISECOND)
#define LONGEST_LOADING (3 * SECOND)

/* The kernel's name for the clock of a process's processor time. */
#define PROCESSOR_CLOCK_OF(process) ((clockid_t)(~(unsigned)(process) << 3 | 2))

bool has_escaped(const member *loader) {
    static int64_t asleep_since;
    handover *const left = &sched.record->handover;
    const int64_t now = raw_clock(CLOCK_MONOTONIC);
    atomic_fetch_add(&sched.record->heartbeat, 1);
    const bool sleeps = state_of_task(loader->pid) == 'S';
    asleep_since = !sleeps ? 0 : asleep_since > left->began ? asleep_since : now;
    pid_t awaited = loader->pid;
    return ((sleeps && now - asleep_since > LONGEST_SLEEP_WHILE_LOADING) ||
            raw_clock(PROCESSOR_CLOCK_OF(loader->pid)) - left->used > LONGEST_LOADING) &&
           atomic_compare_exchange_strong(&left->awaited, &awaited, 0);
}

/*
 * The time of a whole process counts its threads that have ended, and that of its first thread does
 * not. Both can be read until it is reaped. What cannot be read counts against it.
 */
static bool kept_to_one_thread(pid_t process) {
    const int64_t of_all = raw_clock(PROCESSOR_CLOCK_OF(process));
    char figures[96];
    read_proc(figures, sizeof figures, "/proc/%d/schedstat", process);
    return figures[0] != '\0' && strtoll(figures, NULL, 10) >= of_all &&
           number_in_stat(process, STAT_THREADS) == 1 &&
           number_in_stat(process, STAT_FAULTS_OF_CHILDREN) == 0;
}

static void examine(tree_record *record, escape *runaway) {
    const bool has_ended = process_has_ended(runaway->process, 0);
    if (!kept_to_one_thread(runaway->process) && record->escaped_with_threads[0] == '\0') {
        memcpy(record->escaped_with_threads, runaway->label, LABEL_SIZE);
    }
    runaway->process = has_ended ? 0 : runaway->process;
}

void sched_examine_escapes(tree_record *record) {
    unsigned kept = 0;
    for (unsigned i = 0; i < record->escape_count && i < MAX_ESCAPES; i++) {
        examine(record, &record->escapes[i]);
        if (record->escapes[i].process != 0) {
            record->escapes[kept++] = record->escapes[i];
        }
    }
    record->escape_count = kept;
}

void note_escape(const member *gone) {
    tree_record *const record = &sched.record->tree;
    sched.record->handover.awaited = 0;
    sched.record->handover.is_under_way = false;
    escape runaway = {.process = gone->pid};
    char name[sizeof gone->name];
    read_proc(name, sizeof name, "/proc/%d/comm", gone->pid);
    snprintf(runaway.label, sizeof runaway.label, "process %u, %.*s", gone->id,
             (int)strcspn(name, "\n"), name);
    examine(record, &runaway);
    if (runaway.process == 0) {
        return;
    }
    if (record->escape_count == MAX_ESCAPES) {
        refuse_call("more than 64 programs at once that do not load lastcall's library");
    }
    record->escapes[record->escape_count++] = runaway;
    note_company();
}

bool any_escape_is_open(void) { return sched.record->tree.escape_count > 0; }

bool any_escapee_lives(void) {
    const tree_record *const record = &sched.record->tree;
    for (unsigned i = 0; i < record->escape_count; i++) {
        if (!process_has_ended(record->escapes[i].process, 0)) {
            return true;
        }
    }
    return false;
}
