/*
 * What a target tells ThreadSanitizer of its locks, orderings and fibers, passed on to helgrind.
 * None of it is a step: the lock's own atomics and calls are.
 */
#include "harness/sched/entry/hooks/plain_annotations.h"

#include "harness/sched/entry/hooks/hooks.h"

#include <stdlib.h>

/* From <sanitizer/tsan_interface.h>. */
enum { READ_LOCK = 1 << 3, TRY_FAILED = 1 << 5 };
enum { SWITCH_WITHOUT_ORDER = 1 << 0 };

_Thread_local unsigned ignoring_depth;

static void set_ignoring_depth(unsigned depth) {
    if (ignoring_depth == 0 && depth > 0) {
        VALGRIND_DISABLE_ERROR_REPORTING;
    } else if (ignoring_depth > 0 && depth == 0) {
        VALGRIND_ENABLE_ERROR_REPORTING;
    }
    ignoring_depth = depth;
}

static void begin_ignoring(void) { set_ignoring_depth(ignoring_depth + 1); }

static void end_ignoring(void) { set_ignoring_depth(ignoring_depth > 0 ? ignoring_depth - 1 : 0); }

#define IGNORED_BETWEEN(begin, end)               \
    HOOK(void, begin, void) { begin_ignoring(); } \
    HOOK(void, end, void) { end_ignoring(); }

IGNORED_BETWEEN(AnnotateIgnoreReadsBegin, AnnotateIgnoreReadsEnd)
IGNORED_BETWEEN(AnnotateIgnoreWritesBegin, AnnotateIgnoreWritesEnd)
IGNORED_BETWEEN(__tsan_ignore_thread_begin, __tsan_ignore_thread_end)
IGNORED_BETWEEN(__tsan_mutex_pre_signal, __tsan_mutex_post_signal)
/* A diversion is the user's code, called from the inside of a lock. */
IGNORED_BETWEEN(__tsan_mutex_post_divert, __tsan_mutex_pre_divert)

ANNOTATION(AnnotateBenignRace) { hide_from_helgrind(object, 1); }

ANNOTATION_WITH(AnnotateBenignRaceSized, size_t size) { hide_from_helgrind(object, size); }

ANNOTATION_WITH(WTFAnnotateBenignRaceSized, size_t size) { hide_from_helgrind(object, size); }

ANNOTATION_WITH(AnnotateNewMemory, size_t size) { VALGRIND_HG_CLEAN_MEMORY(object, size); }

HOOK(void, __tsan_release, void *token) { detector_release(token); }

HOOK(void, __tsan_acquire, void *token) { detector_acquire(token); }

ANNOTATION(AnnotateHappensBefore) { detector_release(object); }

ANNOTATION(AnnotateHappensAfter) { detector_acquire(object); }

/* Readers release under a token of their own, since one reader is not ordered before the next. */
static const void *readers_of(const void *lock) { return (const void *)~(uintptr_t)lock; }

static void note_locked(const void *lock, bool to_write) {
    detector_acquire(lock);
    if (to_write) {
        detector_acquire(readers_of(lock));
    }
}

static void note_unlocking(const void *lock, bool to_write) {
    detector_release(to_write ? lock : readers_of(lock));
}

ANNOTATION_WITH(AnnotateRWLockAcquired, long to_write) { note_locked(object, to_write != 0); }

ANNOTATION_WITH(AnnotateRWLockReleased, long to_write) { note_unlocking(object, to_write != 0); }

HOOK(void, __tsan_mutex_pre_lock, void) { begin_ignoring(); }

HOOK(void, __tsan_mutex_post_lock, void *lock, unsigned flags) {
    end_ignoring();
    if ((flags & TRY_FAILED) == 0) {
        note_locked(lock, (flags & READ_LOCK) == 0);
    }
}

/* Returns the levels of recursion that it gives up, which are only for passing to post_lock. */
HOOK(int, __tsan_mutex_pre_unlock, void *lock, unsigned flags) {
    const bool to_write = (flags & READ_LOCK) == 0;
    note_unlocking(lock, to_write);
    begin_ignoring();
    return to_write;
}

HOOK(void, __tsan_mutex_post_unlock, void) { end_ignoring(); }

typedef struct fiber {
    unsigned ignoring_depth; /* while it does not run */
} fiber;

static _Thread_local fiber first_fiber;
static _Thread_local fiber *switched_to;

static fiber *running_fiber(void) { return switched_to != NULL ? switched_to : &first_fiber; }

HOOK(fiber *, __tsan_get_current_fiber, void) { return running_fiber(); }

HOOK(fiber *, __tsan_create_fiber, void) {
    fiber *const made = calloc(1, sizeof *made);
    if (made == NULL) {
        abort(); /* as the runtime does: the call has no way to fail */
    }
    hide_from_helgrind(made, sizeof *made);
    detector_release(made);
    return made;
}

HOOK(void, __tsan_destroy_fiber, fiber *doomed) { free(doomed); }

/* A fiber's past goes with it to whichever thread runs it next. */
HOOK(void, __tsan_switch_to_fiber, fiber *next, unsigned flags) {
    fiber *const left = running_fiber();
    left->ignoring_depth = ignoring_depth;
    detector_release(left);
    if ((flags & SWITCH_WITHOUT_ORDER) == 0) {
        detector_release(next);
    }
    detector_acquire(next);
    switched_to = next;
    set_ignoring_depth(next->ignoring_depth);
}

HOOK(int, RunningOnValgrind, void) { return RUNNING_ON_VALGRIND != 0; }
