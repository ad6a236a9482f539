/*
 * Generated histories. A kind describes its operations and keeps a model of its state. The
 * generator draws a few calls for a few threads, and the model judges each call as it returns.
 *
 * Between some calls all threads come to rest, and the model is asked for a debt: something that
 * must happen even if nothing more is called. The history then waits for it, so that a polling
 * target gets its time and a lost wakeup is proven before a later call can hide it.
 *
 * Histories run under the controlled scheduler only, so a model is plain data. Whatever may pay a
 * debt must add to some lc_counter.
 */
#ifndef HARNESS_RULES_COMMON_HISTORY_H
#define HARNESS_RULES_COMMON_HISTORY_H

#include "harness/rules/common/caller.h"
#include "harness/rules/contract.h"

enum {
    HISTORY_OWNER = 0, /* the client that makes the instance and ends it. It is never interrupted */
    HISTORY_CLOSER = 4, /* one that is free when the drawn calls are over */
    HISTORY_CLIENTS,
    HISTORY_MOST_CALLS = 4 * LC_MOST_ITEMS
};

/* How late a timed call may return. It leaves room for a target that polls once a second. */
#define HISTORY_GRACE (2 * LC_SECONDS)

typedef struct history history;
typedef struct history_call history_call;

/* Zero is none. */
typedef struct history_debt {
    const char *rule;
    const char *expected; /* a literal */
    const void *subject;  /* tells it from others with that text */
    const char *excuse;   /* see lc_excused_by */
    /* Optional, and asked if it stays unpaid. If it says yes, the model stops naming this debt. */
    bool (*is_waived)(history *run);
} history_debt;

typedef struct history_operation {
    const char *name;  /* the adapter's operation that it calls, or NULL if it calls none */
    const char *topic; /* what a focus knows it by, if that is not `name` */
    lc_needs needs;    /* besides that operation */
    unsigned weight;
    unsigned arguments; /* how many values a call's argument has; 0 is the simplest */
    bool is_staple;     /* few histories go without it */
    bool only_in_focus;
    /* Optional. The client that must make the call, or HISTORY_CLIENTS for the drawn one. */
    unsigned (*client)(const history *run);
    /* Makes the call, and judges it. False, having done nothing, if it has no place now. */
    bool (*perform)(history_call *call);
    /* Optional. Asked while a call has not returned. */
    history_debt (*debt)(const history_call *call);
} history_operation;

typedef struct history_model {
    const history_operation *operations; /* tokens hold their places, so new ones go at the end */
    size_t operation_count;
    /* The rules that state how a wait answers its timeout and an interrupt. */
    const char *timeout_rule, *interrupt_rule;
    bool has_own_threads;

    bool (*open)(history_call *call);   /* on the owner's thread; false if there is no instance */
    history_debt (*debt)(history *run); /* optional: beyond those of the calls */
    void (*at_rest)(history *run);      /* optional: checks for when nothing is owed */
    /* Optional. Posts calls that let the blocked ones return. False if it has no more to post. */
    bool (*wind_up)(history *run);
    bool (*close)(history_call *call); /* on the owner's thread, once every call has returned */
} history_model;

typedef enum history_stage {
    HISTORY_POSTED,
    HISTORY_SKIPPED,
    HISTORY_UNDER_WAY,
    HISTORY_RETURNED
} history_stage;

struct history_call {
    history *run;
    const history_operation *operation;
    unsigned client, argument;
    history_stage stage;
    int began_at; /* a reading of history_tick */
    int64_t began_ns;
    bool was_blocked; /* it was under way at a rest */
    bool is_timed;
    int64_t timeout_ns;
    void *subject; /* the model's */
    unsigned round;
    const char *text, *answer;
};

typedef struct history_client {
    history *run;
    unsigned number, thread;
    lc_actor *actor;
    void *handle; /* if the target started it */
    lc_counter started, posted, returns;
    history_call *current;
    bool was_interrupted;
    bool has_interrupt; /* no call can have used it up yet */
} history_client;

/* The scenario fills in the first part. */
struct history {
    const history_model *model;
    void *state;
    caller_threads threads; /* if the target can interrupt its own */
    contract_party *party;  /* if the kind has `forbids`; `open` may set it */
    bool passes_time_often;

    uint64_t focus; /* a bit for each operation */
    bool has_met_focus, outruns_target, is_ending, is_over;
    int clock;
    unsigned round;
    size_t count, begun_count;
    history_call calls[HISTORY_MOST_CALLS];
    history_call *begun[HISTORY_MOST_CALLS];
    history_client clients[HISTORY_CLIENTS];
};

/* ---- history.c ---- */

history *history_new(const history_model *model, void *state);
/*
 * Draws a history and plays it, after the scenario's other shapes. `focus` is a literal that names,
 * apart by spaces, the operations that every history draws from. Returns whether one of them was
 * called or, if it is NULL, any.
 */
bool history_play(history *run, const char *focus);
void history_post(history *run, unsigned client, const history_operation *operation,
                  unsigned argument);
/* The same for the end, on a client that may make the call and is not blocked unless it must be. */
void history_post_last(history *run, const history_operation *operation, unsigned argument);
/* Numbers the events of a run from 1. */
int history_tick(history *run);
/* How many calls are under way that go to this function. */
unsigned history_under_way(const history *run, bool (*perform)(history_call *call));

/* NOLINTBEGIN(bugprone-macro-parentheses): `call` is a name that it declares */
#define FOR_EACH_CALL_UNDER_WAY(call, run)                                       \
    for (history_call *call = history_next_under_way(run, NULL); (call) != NULL; \
         (call) = history_next_under_way(run, call))
/* NOLINTEND(bugprone-macro-parentheses) */
history_call *history_next_under_way(const history *run, const history_call *previous);

#define HISTORY_CHECK(holds, rule, ...) \
    ((holds) ? (void)0 : (lc_stated_by(rule), lc_fail(__VA_ARGS__)))

/* ---- history_waits.c: calls that take a timeout or answer an interrupt ---- */

/* How many choices there are, without and with a timeout of zero. */
enum { HISTORY_TIMEOUTS = 3, HISTORY_TIMEOUTS_OR_TRY };
/* Gives the call a timeout: one that is meant to run out, one that is not, or a tiny one. */
int64_t history_timeout(history_call *call, unsigned choice);
/* The debt of a call that is past its timeout, if it is. */
history_debt history_timeout_debt(const history_call *call);
/* The same, and that of one whose thread has been interrupted. */
history_debt history_waiter_debt(const history_call *call);
/* A call gave up for its timeout neither early nor, as far as can be known, late. */
void history_check_timing(const history_call *call, bool timed_out);
/* Prints the result. It may be LC_CALL_TIMED_OUT or LC_CALL_INTERRUPTED only with cause. */
void history_note_result(history_call *call, lc_call_result result);

/* ---- history_text.c: the program that a report shows ---- */

/* Before the call is made, such as "submit(task 2)". */
void history_say(history_call *call, const char *format, ...) PRINTF_LIKE(2, 3);
void history_answer(history_call *call, const char *format, ...) PRINTF_LIKE(2, 3);
/* Such as "100 ms". */
const char *history_duration(int64_t duration_ns);
void history_print(const history *run);

#endif
