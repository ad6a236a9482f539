/* A runtime under test, its hooks, and the ways to end its process. */
#ifndef HARNESS_RULES_RUNTIME_FIXTURE_H
#define HARNESS_RULES_RUNTIME_FIXTURE_H

#include "harness/rules/scenario.h"

#include <lastcall/runtime.h>

#define MAX_EXIT_HOOKS 4
#define END_STATUS 7
/* Each run costs a fork. */
#define RUNTIME_EFFORT 25

/* Ways to end, as bits. */
#define END_EXIT 1U
#define END_LIBC_EXIT 2U
#define END_SIGTERM 4U
#define END_SIGINT 8U
#define END_LEAVE 16U
#define END_SIGNAL (END_SIGTERM | END_SIGINT)
#define END_ORDERLY (END_EXIT | END_LIBC_EXIT | END_SIGNAL | END_LEAVE)

typedef struct runtime_fixture runtime_fixture;

/* The plain fields are set before the hook is added. */
struct lc_exit_hook {
    runtime_fixture *fixture;
    const char *name;
    void (*body)(lc_exit_hook *hook); /* optional */
    lc_exit_hook *uses;
    lc_counter accepted, starts, ends, named;
};

/* The plain fields are set before the end begins. */
struct runtime_fixture {
    int64_t limit_ns;
    int64_t end_began;
    bool timers_misfire; /* so a runtime's own time limit may cut any hook off */
    unsigned throw_form;
    unsigned hook_count;
    lc_exit_hook hooks[MAX_EXIT_HOOKS];
    lc_counter lock_released; /* hooks need a lock that the thread which ends the process holds */
    lc_counter work_left;
    lc_counter never;
};

typedef void runtime_judge(void *fixture, int wait_status);

static inline const lc_runtime_adapter *runtime_ops(void) { return lc_adapter(); }

runtime_fixture *runtime_install(int64_t limit_ns, runtime_judge *judge);
/* Makes a hook that is not added yet. */
lc_exit_hook *runtime_new_hook(runtime_fixture *fixture, void (*body)(lc_exit_hook *hook));
bool runtime_try_add(lc_exit_hook *hook);
void runtime_add_hooks(runtime_fixture *fixture, unsigned count, void (*body)(lc_exit_hook *hook));

/* Those of the ways that the adapter has. */
unsigned end_offered(unsigned ways);
/* Picks one of those, as a shape. */
unsigned end_pick(const char *shape, unsigned ways);
/* Returns only after a signal. */
void end_begin(unsigned way);
_Noreturn void end_process(runtime_fixture *fixture, unsigned way);
_Noreturn void runtime_wait_for_ever(runtime_fixture *fixture, const char *expected);

/* The usual judge: every accepted hook ran once and to its end. */
void runtime_judge_hooks(void *fixture, int wait_status);

#endif
