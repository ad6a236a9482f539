/*
 * Cancellation tokens. Unlike an interrupt, a cancel is never cleared, says why, and reaches all
 * the token's descendants. The tokens of one tree share one lock.
 */
#ifndef LCR_TOKEN_H
#define LCR_TOKEN_H

#include <lcr/interrupt.h>

LCR_BEGIN_DECLS

typedef struct lcr_token lcr_token;

/* Reasons are positive numbers of the caller's choice, or this one. */
#define LCR_REASON_DEADLINE (-1)

/*
 * `parent` may be NULL. The token cancels itself at `deadline`, or at its parent's if that is
 * earlier. The child of a cancelled token starts cancelled. NULL if memory is short.
 */
lcr_token *lcr_token_create(lcr_token *parent, lcr_deadline deadline);
lcr_token *lcr_token_retain(lcr_token *token);
/* Parents and children may be released in any order. Takes NULL. */
void lcr_token_release(lcr_token *token);

/* True for the one call that cancelled it. A reason of 0 cancels nothing. */
bool lcr_token_cancel(lcr_token *token, int reason);
/* The first reason, or 0 while it is not cancelled. */
int lcr_token_reason(lcr_token *token);
lcr_deadline lcr_token_deadline(const lcr_token *token);

/* Like lcr_checkpoint, and also LCR_CANCELLED if this token is cancelled. */
lcr_status lcr_token_checkpoint(lcr_token *token);
/*
 * Makes the calling thread's checkpoints and blocking calls honour the token, or none with NULL.
 * Returns the token bound before, to bind again afterwards. Keep a reference while it is bound.
 */
lcr_token *lcr_token_bind(lcr_token *token);

/*
 * Calls the waker when the token is cancelled, or at once if it is. No thread keeps time for a
 * token: a passed deadline takes effect when the token is next used.
 */
void lcr_token_watch(lcr_token *token, lcr_waker *waker);
/* Afterwards the waker is not running and will not be called. */
void lcr_token_unwatch(lcr_token *token, lcr_waker *waker);

/* Unlike a waker it runs once, with no lock held, and may call the library. It must not throw. */
typedef struct lcr_stop_callback {
    void (*run)(void *argument);
    void *argument;
    /* Private. */
    lcr_token *token;
    struct lcr_stop_callback *next;
} lcr_stop_callback;

/*
 * Runs it here if the token is cancelled. Otherwise the first lcr_token_cancel in the tree to find
 * the token cancelled runs it, so a deadline alone does not.
 */
void lcr_token_add_callback(lcr_token *token, lcr_stop_callback *callback);
/* Once for each, before the token is released. Waits for it if it runs on another thread. */
void lcr_token_remove_callback(lcr_stop_callback *callback);

LCR_END_DECLS

#endif
