/* Finds the thread that a hang comes down to, by following who waits for whom. */
#include "harness/worker/defects/diagnosis.h"

#include "harness/worker/session.h"

#include <stdio.h>
#include <string.h>

static bool waits_for_a_thread(const thread_snapshot *thread) {
    return thread->stance == STANCE_JOINS || thread->stance == STANCE_LOCKS;
}

static const thread_snapshot *awaited_by(const thread_snapshot *thread) {
    return waits_for_a_thread(thread) ? snapshot_of(thread->awaits) : NULL;
}

/* One that waits for nobody who is still there, or one in a circle. */
static const thread_snapshot *end_of_chain(const thread_snapshot *thread,
                                           const thread_snapshot **lock_waiter) {
    for (unsigned steps = 0; steps < MAX_SNAPSHOTS; steps++) {
        *lock_waiter = thread->stance == STANCE_LOCKS ? thread : *lock_waiter;
        if (awaited_by(thread) == NULL) {
            break;
        }
        thread = awaited_by(thread);
    }
    return thread;
}

/* Whoever is stuck at a lock may be why the others wait. Then the thread that expects something. */
static const thread_snapshot *start_of_chain(const run_stop *stop) {
    const thread_snapshot *const expecting = snapshot_of(stop->thread);
    for (unsigned i = 0; i < stop->thread_count; i++) {
        const thread_snapshot *lock_waiter = NULL;
        const thread_snapshot *const end = end_of_chain(&stop->threads[i], &lock_waiter);
        if (lock_waiter != NULL && end->stance != STANCE_SPINS) {
            return &stop->threads[i];
        }
    }
    return expecting;
}

static bool precedes(const json_t *left, const json_t *right) {
    return right == NULL || strcmp(line_key(left).text, line_key(right).text) < 0;
}

/*
 * A circle is known by where its locks were taken. Which thread closes it, and at which of its
 * calls, differs from run to run.
 */
static void diagnose_deadlock(const thread_snapshot *member, diagnosis *found) {
    json_t *least = NULL;
    json_t *most = NULL;
    const thread_snapshot *each = member;
    found->culprit = member;
    do {
        json_t *const at = first_frame(&each->stack);
        if (at != NULL && precedes(at, least)) {
            least = at;
            found->culprit = each;
        }
        most = at != NULL && (most == NULL || !precedes(at, most)) ? at : most;
        each = awaited_by(each);
    } while (each != member);
    found->at = least;
    found->also_what = "and here";
    found->also_at = most != least ? most : NULL;
    PUT_TEXT(found->key, "deadlock of %s and %s", function_key(least).text,
             function_key(most).text);
    const bool is_in_one = strcmp(function_at(least), function_at(most)) == 0;
    PUT_TEXT(found->summary, "Threads wait for each other in %s%s%s", function_at(least),
             is_in_one ? "" : " and in ", is_in_one ? "" : function_at(most));
    found->advice = "Take the locks in one order everywhere, and hold none while joining a thread "
                    "that needs it.";
}

static void diagnose_held_lock(const thread_snapshot *waiter, diagnosis *found) {
    const thread_snapshot *const holder = awaited_by(waiter);
    json_t *const taken_at = frame_of_site(waiter->taken_at);
    json_t *const waits_at = first_frame(&waiter->stack);
    json_t *const holder_at =
        holder != NULL && holder != waiter ? first_frame(&holder->stack) : NULL;
    found->culprit = holder != NULL ? holder : waiter;
    found->at = taken_at != NULL ? taken_at : holder_at != NULL ? holder_at : waits_at;
    found->also_what = "awaited here";
    found->also_at = found->at != waits_at ? waits_at : NULL;
    /* A worker takes its lock in several places, and again after each wait. */
    const bool is_workers = holder != NULL && holder->of_target && holder->id != 0;
    PUT_TEXT(found->key, "lock held for good from %s",
             function_key(is_workers ? outermost_frame(&holder->stack) : taken_at).text);
    PUT_TEXT(found->summary, "A lock%s%s is still held when it is needed again",
             taken_at != NULL ? " that is taken in " : "", function_at(taken_at));
    found->advice = "Release it on every way out, and before waiting, running a caller's code or "
                    "calling what takes it again.";
}

/* A scenario that waits by itself waits for what some thread in the target fails to do. */
static const thread_snapshot *thread_in_target(const run_stop *stop) {
    const thread_snapshot *found = NULL;
    for (const thread_snapshot *each = stop->threads; each < stop->threads + stop->thread_count;
         each++) {
        if (!each->is_in_scenario && first_frame(&each->stack) != NULL &&
            (found == NULL || (found->of_target && !each->of_target) ||
             (found->stance != STANCE_SPINS && each->stance == STANCE_SPINS))) {
            found = each;
        }
    }
    return found;
}

static void diagnose_wait(const run_stop *stop, const thread_snapshot *stuck, diagnosis *found) {
    json_t *const at = stuck != NULL && !stuck->is_in_scenario ? first_frame(&stuck->stack) : NULL;
    found->culprit = at != NULL ? stuck : thread_in_target(stop);
    found->at = found->culprit != NULL ? first_frame(&found->culprit->stack) : NULL;
    if (at == NULL) {
        PUT_TEXT(found->key, "check: %s", without_numbers(stop->expected).text);
        PUT_TEXT(found->summary, "It never happens that %s", without_numbers(stop->expected).text);
    } else if (stuck->stance == STANCE_SPINS || strstr(stop->happened, "blocked") == NULL) {
        /* A loop may be stopped anywhere, also in what it calls. */
        const json_t *const operation = outermost_frame(&stuck->stack);
        PUT_TEXT(found->key, "endless loop in %s", function_key(operation).text);
        PUT_TEXT(found->summary, "A loop in %s never ends", function_at(operation));
        found->advice = "Give the loop a way out for when what it waits for cannot come: an "
                        "error, a stop or a deadline.";
    } else {
        PUT_TEXT(found->key, "endless wait in %s", line_key(waiting_frame(&stuck->stack)).text);
        PUT_TEXT(found->summary, "A wait in %s never ends",
                 function_at(waiting_frame(&stuck->stack)));
        found->advice = session.program != NULL || strstr(stuck->state, "condition") != NULL
                            ? "Change what the waiter tests while holding its lock, on every "
                              "path, and then wake all who may be waiting for it."
                            : NULL;
    }
}

void diagnose_hang(diagnosis *found) {
    const run_stop *const stop = &session.shared->sched.stop;
    const thread_snapshot *const start = start_of_chain(stop);
    const thread_snapshot *lock_waiter = NULL;
    const thread_snapshot *const end = start != NULL ? end_of_chain(start, &lock_waiter) : NULL;
    if (end != NULL && awaited_by(end) != NULL && awaited_by(end) != end) {
        found->is_at_lock = true;
        diagnose_deadlock(end, found);
    } else if (end != NULL && lock_waiter != NULL && end->stance != STANCE_SPINS) {
        found->is_at_lock = true;
        diagnose_held_lock(lock_waiter, found);
    } else {
        diagnose_wait(stop, end, found);
    }
}
