/* Running shutdown hooks and stopping services, within a time limit. */
#ifndef LCR_EXIT_HOOKS_H
#define LCR_EXIT_HOOKS_H

#include <lcr/runtime.h>
#include <lcr/thread.h>

typedef struct lcr_exit_hook {
    struct lcr_exit_hook *older;
    lcr_guest run;
    void *argument;
    bool is_service;
    lcr_thread *thread;
    char name[];
} lcr_exit_hook;

/* Nothing is freed: one that overran may still use its entry, and the process is about to end. */
void lcr_exit_hooks_run(lcr_exit_hook *newest, const lcr_runtime_config *config);
/* Whether the calling thread is in a hook, and so must not wait for the shutdown. */
bool lcr_in_exit_hook(void);

#endif
