/* The adapter of cancellation tokens, also known as contexts, stop sources or cancellables. */
#ifndef LASTCALL_TOKEN_H
#define LASTCALL_TOKEN_H

#include <lastcall/blocking.h>

/* Once remove_callback has returned, the callback is not running on another thread. */
#define LC_TOKEN_REMOVAL_WAITS LC_PROMISE(0)
/* A callback may look at its token, cancel it again, and remove itself. */
#define LC_TOKEN_CALLBACKS_MAY_CALL LC_PROMISE(1)

typedef struct lc_token_callback lc_token_callback;

/* The body of a stop callback. */
LC_API void lc_token_callback_run(void *callback);

typedef struct lc_token_adapter {
    const char *name;
    lc_flags promises;
    lc_flags limits;

    /* Every create returns NULL if it fails. */
    void *(*create)(void);
    /* `reason` is from 1 to 9. Calls may repeat and overlap. */
    void (*cancel)(void *token, int reason);
    bool (*is_cancelled)(void *token);
    /* Children go before their parent. It may overlap calls on other tokens of the tree. */
    void (*destroy)(void *token);

    /* The rest is optional. */

    /* Asked only once is_cancelled has said true. */
    int (*reason)(void *token);
    /* A cancel may reach it some time after the parent. */
    void *(*create_child)(void *parent);
    /* With a deadline so far from now. `parent` is NULL, unless there is create_child. */
    void *(*create_timed)(void *parent, int64_t timeout_ns);
    /* Nanoseconds to the deadline. Asked only of tokens that have or inherit one. */
    int64_t (*remaining)(void *token);

    /*
     * These two return LC_CALL_DONE, or LC_CALL_CANCELLED, LC_CALL_INTERRUPTED or
     * LC_CALL_TIMED_OUT, whichever suits, if the token or an interrupt tells them to stop.
     */
    lc_call_result (*checkpoint)(void *token);
    lc_call_result (*sleep)(void *token, int64_t duration_ns); /* or any timed wait for nothing */

    /* See blocking.h. With them, `checkpoint` and `sleep` must answer an interrupt. */
    void *(*start_thread)(lc_thread_body body, void *argument);
    void (*interrupt)(void *thread);
    void (*finish_thread)(void *thread);

    /*
     * Has the callback run once when the token is cancelled, or at once if it is. Returns a handle,
     * or NULL if there is nothing to remove because the callback has run already.
     */
    void *(*add_callback)(void *token, lc_token_callback *callback);
    /* Called once for each handle, whether the callback ran or not, before the token's destroy. */
    void (*remove_callback)(void *token, void *handle);
} lc_token_adapter;

#define LC_TOKEN_ADAPTER(...) LC_ADAPTER_("token", lc_token_adapter, __VA_ARGS__)

#endif
