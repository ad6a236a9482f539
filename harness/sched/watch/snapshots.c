#include "harness/sched/watch/snapshots.h"

#include "harness/sched/turns/doors.h"
#include "harness/sched/turns/modules.h"
#include "harness/sched/turns/places.h"
#include "harness/sched/watch/lock_sites.h"
#include "harness/sched/watch/probe.h"
#include "harness/sched/watch/trace.h"

#include <stdio.h>

/* On the OS scheduler no wait is on record, but glibc notes who owns a mutex. */
static const thread *holder_in_the_way(const thread *waiter) {
    if (waiter->waiting != NULL) {
        return waiter->waiting->holder != NULL ? waiter->waiting->holder(waiter->next.object)
                                               : NULL;
    }
    if (sched.options.controlled || waiter->next.kind != STEP_LOCK) {
        return NULL;
    }
    const pid_t owner = ((const pthread_mutex_t *)waiter->next.object)->__data.__owner;
    return owner != 0 ? thread_with_tid(owner) : NULL;
}

static void note_stance(thread *subject, thread_snapshot *snapshot) {
    const step *const next = &subject->next;
    const bool is_blocked = sched.options.controlled ? subject->waiting != NULL && !can_run(subject)
                                                     : next->kind > STEP_YIELD;
    const thread *const holder = is_blocked ? holder_in_the_way(subject) : NULL;
    snapshot->is_in_scenario = !sched.options.whole_program && !is_target_code(next->site) &&
                               (next->kind == STEP_SCENARIO || next->kind == STEP_SLEEP);
    if (!is_blocked) {
        snapshot->stance = STANCE_SPINS;
    } else if (holder != NULL) {
        snapshot->stance = STANCE_LOCKS;
        snapshot->awaits = holder->id;
        snapshot->taken_at = sched_place(lock_site_of(next->object));
    } else if (next->kind == STEP_JOIN && next->object != NULL) {
        snapshot->stance = STANCE_JOINS;
        snapshot->awaits = ((const thread *)next->object)->id;
    } else {
        snapshot->stance = STANCE_WAITS;
    }
}

static void capture_own_stack(void *stack) { capture_stack(stack); }

static void snapshot_thread(thread *subject, run_stop *stop, bool for_good) {
    thread_snapshot *const snapshot = &stop->threads[stop->thread_count];
    *snapshot = (thread_snapshot){.id = subject->id, .of_target = subject->of_target};
    snprintf(snapshot->name, sizeof snapshot->name, "%s", subject->name);
    label_member(own_member, snapshot->process);
    describe_thread(subject, snapshot->state, sizeof snapshot->state);
    if (stop->kind == STOP_HANG) {
        note_stance(subject, snapshot);
    }
    /* Every failure needs the stacks that tell its cause. The others are only for a reader. */
    const bool is_wanted =
        sched.tracing || stop->kind == STOP_HANG || stop->kind == STOP_LOST_CONTROL;
    if (subject == this_thread) {
        capture_stack(&snapshot->stack);
    } else if (is_wanted && for_good) {
        probe_snapshot(subject, &snapshot->stack);
    } else if (is_wanted) {
        run_on_parked(subject, capture_own_stack, &snapshot->stack);
    }
    place_stack(&snapshot->stack);
    stop->thread_count++;
}

static bool has_subject(const run_stop *stop) {
    bool found = false;
    for (unsigned i = 0; i < stop->thread_count; i++) {
        found |= stop->threads[i].id == stop->thread;
    }
    return found;
}

/* Among too many threads, the last place is kept for the one that failed. */
void snapshot_own_threads(run_stop *stop, bool for_good) {
    for (unsigned i = 0; i < sched.live_count && stop->thread_count < MAX_SNAPSHOTS; i++) {
        if (stop->thread_count < MAX_SNAPSHOTS - 1 || sched.live[i]->id == stop->thread ||
            has_subject(stop)) {
            snapshot_thread(sched.live[i], stop, for_good);
        }
    }
}

static void snapshot_for_visitor(void *unused) {
    (void)unused;
    snapshot_own_threads(&sched.record->stop, false);
}

void snapshot_all_threads(void) {
    if (!tree_is_wide() || tree.is_over) {
        snapshot_own_threads(&sched.record->stop, true);
        return;
    }
    EACH_MEMBER(each) {
        if (each == own_member) {
            snapshot_own_threads(&sched.record->stop, true);
        } else if (!each->is_stopped && !each->is_loading && each->pid != 0) {
            tree_visit(each, snapshot_for_visitor, &(char){0}, 0);
        }
    }
}
