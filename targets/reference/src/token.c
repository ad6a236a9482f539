#include "thread_state.h"

#include <lcr/token.h>

#include <stdlib.h>

/* A stop callback that is running. It lives on that thread's stack. */
typedef struct callback_run {
    const lcr_stop_callback *callback;
    const lcr_thread *thread;
    struct callback_run *next;
} callback_run;

struct lcr_token {
    lcr_token *root, *parent; /* constant; a child holds a reference to its parent */
    lcr_deadline deadline;    /* constant, and never later than the parent's */
    pthread_mutex_t mutex;    /* used in the root alone */
    size_t references;        /* guarded by root->mutex, like all below */
    int reason;
    lcr_waker *wakers;
    lcr_token *first_child, *previous, *next;

    /* In the root alone, for the whole tree. */
    lcr_stop_callback *callbacks;
    callback_run *runs;
    lcr_cond run_ended;
};

/* Walks the tree without recursion, for chains of any length. A cancelled subtree is skipped. */
static void cancel_subtree(lcr_token *top, int reason) {
    lcr_token *token = top;
    for (;;) {
        if (token->reason == 0) {
            /* A descendant whose deadline passed unnoticed was cancelled by that first. */
            token->reason = lcr_deadline_passed(token->deadline) ? LCR_REASON_DEADLINE : reason;
            lcr_wakers_call(token->wakers);
            if (token->first_child != NULL) {
                token = token->first_child;
                continue;
            }
        }
        while (token != top && token->next == NULL) {
            token = token->parent;
        }
        if (token == top) {
            return;
        }
        token = token->next;
    }
}

/* Takes the tree's lock and lets a passed deadline take effect. */
static void lock_current(lcr_token *token) {
    pthread_mutex_lock(&token->root->mutex);
    if (token->reason == 0 && lcr_deadline_passed(token->deadline)) {
        cancel_subtree(token, LCR_REASON_DEADLINE);
    }
}

static void unlock(lcr_token *token) { pthread_mutex_unlock(&token->root->mutex); }

lcr_token *lcr_token_create(lcr_token *parent, lcr_deadline deadline) {
    lcr_token *const token = malloc(sizeof *token);
    if (token == NULL) {
        return NULL;
    }
    *token = (lcr_token){.root = token, .parent = parent, .deadline = deadline, .references = 1};
    if (parent == NULL) {
        pthread_mutex_init(&token->mutex, NULL);
        return token;
    }
    token->root = parent->root;
    token->deadline = lcr_deadline_earlier(deadline, parent->deadline);
    lock_current(parent);
    parent->references++;
    token->reason = parent->reason;
    token->next = parent->first_child;
    if (token->next != NULL) {
        token->next->previous = token;
    }
    parent->first_child = token;
    unlock(parent);
    return token;
}

lcr_token *lcr_token_retain(lcr_token *token) {
    pthread_mutex_lock(&token->root->mutex);
    token->references++;
    unlock(token);
    return token;
}

void lcr_token_release(lcr_token *token) {
    if (token == NULL) {
        return;
    }
    lcr_token *const root = token->root;
    pthread_mutex_lock(&root->mutex);
    while (--token->references == 0 && token != root) {
        lcr_token *const parent = token->parent;
        *(token->previous != NULL ? &token->previous->next : &parent->first_child) = token->next;
        if (token->next != NULL) {
            token->next->previous = token->previous;
        }
        free(token);
        token = parent;
    }
    const bool tree_is_gone = token->references == 0;
    pthread_mutex_unlock(&root->mutex);
    if (tree_is_gone) {
        pthread_mutex_destroy(&root->mutex);
        free(root);
    }
}

static lcr_stop_callback **place_of_due_callback(lcr_token *root) {
    lcr_stop_callback **place = &root->callbacks;
    while (*place != NULL && (*place)->token->reason == 0) {
        place = &(*place)->next;
    }
    return place;
}

/* The caller holds the tree's lock. A callback may free itself, so it is not touched afterwards. */
static void run_due_callbacks(lcr_token *root) {
    for (lcr_stop_callback **place = place_of_due_callback(root); *place != NULL;
         place = place_of_due_callback(root)) {
        const lcr_stop_callback due = **place;
        callback_run run = {*place, lcr_thread_self(), root->runs};
        *place = due.next;
        root->runs = &run;
        pthread_mutex_unlock(&root->mutex);
        due.run(due.argument);
        pthread_mutex_lock(&root->mutex);
        callback_run **mine = &root->runs;
        while (*mine != &run) {
            mine = &(*mine)->next;
        }
        *mine = run.next;
        lcr_cond_broadcast(&root->run_ended);
    }
}

bool lcr_token_cancel(lcr_token *token, int reason) {
    lock_current(token);
    const bool live = token->reason == 0 && reason != 0;
    if (live) {
        cancel_subtree(token, reason);
    }
    const bool first = live && token->reason == reason; /* the deadline may just have passed */
    run_due_callbacks(token->root);
    unlock(token);
    return first;
}

int lcr_token_reason(lcr_token *token) {
    lock_current(token);
    const int reason = token->reason;
    unlock(token);
    return reason;
}

lcr_deadline lcr_token_deadline(const lcr_token *token) { return token->deadline; }

lcr_status lcr_token_checkpoint(lcr_token *token) {
    const lcr_status status = lcr_checkpoint();
    if (status != LCR_OK || lcr_thread_self()->shields > 0) {
        return status;
    }
    return lcr_token_reason(token) != 0 ? LCR_CANCELLED : LCR_OK;
}

lcr_token *lcr_token_bind(lcr_token *token) {
    lcr_thread *const self = lcr_thread_self();
    lcr_token *const before = self->token;
    self->token = token;
    return before;
}

void lcr_token_watch(lcr_token *token, lcr_waker *waker) {
    lock_current(token);
    if (token->reason != 0) {
        waker->next = NULL;
        lcr_wakers_call(waker);
    } else {
        lcr_wakers_add(&token->wakers, waker);
    }
    unlock(token);
}

void lcr_token_unwatch(lcr_token *token, lcr_waker *waker) {
    pthread_mutex_lock(&token->root->mutex);
    lcr_wakers_remove(&token->wakers, waker);
    unlock(token);
}

void lcr_token_add_callback(lcr_token *token, lcr_stop_callback *callback) {
    lock_current(token);
    const bool is_cancelled = token->reason != 0;
    callback->token = token;
    if (!is_cancelled) {
        callback->next = token->root->callbacks;
        token->root->callbacks = callback;
    }
    unlock(token);
    if (is_cancelled) {
        callback->run(callback->argument);
    }
}

static bool runs_elsewhere(const lcr_token *root, const lcr_stop_callback *callback) {
    const callback_run *run = root->runs;
    while (run != NULL && run->callback != callback) {
        run = run->next;
    }
    return run != NULL && run->thread != lcr_thread_self();
}

void lcr_token_remove_callback(lcr_stop_callback *callback) {
    lcr_token *const root = callback->token->root;
    pthread_mutex_lock(&root->mutex);
    lcr_stop_callback **place = &root->callbacks;
    while (*place != NULL && *place != callback) {
        place = &(*place)->next;
    }
    if (*place != NULL) {
        *place = callback->next;
    }
    while (runs_elsewhere(root, callback)) {
        lcr_cond_wait_uninterruptibly(&root->run_ended, &root->mutex, LCR_NEVER);
    }
    pthread_mutex_unlock(&root->mutex);
}
