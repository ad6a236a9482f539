/* Cleanup scopes: release what was acquired, newest first and once, however the work ends. */
#ifndef LCR_SCOPE_H
#define LCR_SCOPE_H

#include <lcr/cond.h>
#include <lcr/guest.h>

LCR_BEGIN_DECLS

/* Its fields are private. Any thread may use it. */
typedef struct lcr_scope {
    pthread_mutex_t mutex;
    lcr_cond finished;                  /* guarded by mutex, like all below */
    struct lcr_scope_entry *pending;    /* newest first */
    struct lcr_scope_entry *suppressed; /* likewise */
    struct lcr_thread *closer;          /* the thread that is running the cleanups */
    bool closed;
    int error;
} lcr_scope;

void lcr_scope_init(lcr_scope *scope);
/* Closes it if nobody has, and frees the record of its errors. */
void lcr_scope_destroy(lcr_scope *scope);

/*
 * Takes over the resource in every case: with LCR_NO_MEMORY or LCR_CLOSED the cleanup has already
 * run. Cleanups run under a shield, and one that runs while its thread ends must not end it again.
 */
lcr_status lcr_scope_defer(lcr_scope *scope, lcr_guest cleanup, void *resource);
/* Gives the resource back unreleased. False if the scope does not hold it. */
bool lcr_scope_hand_over(lcr_scope *scope, const void *resource);

/*
 * Runs every cleanup and returns the first error: `error` if it is not 0, else the first that a
 * cleanup threw. Later and concurrent calls run nothing, and wait for the first to finish.
 */
int lcr_scope_close(lcr_scope *scope, int error);
/* Runs `body` and closes the scope with its error, even if it ends the thread. */
int lcr_scope_run(lcr_scope *scope, lcr_guest body, void *argument);
/* Returns how many errors followed the first, and copies up to `capacity`, oldest first. */
size_t lcr_scope_suppressed(lcr_scope *scope, int *errors, size_t capacity);

LCR_END_DECLS

#endif
