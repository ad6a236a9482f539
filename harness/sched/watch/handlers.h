/* Signal handlers as the kernel has them, without libc in between. */
#ifndef HARNESS_SCHED_WATCH_HANDLERS_H
#define HARNESS_SCHED_WATCH_HANDLERS_H

#include <signal.h>
#include <stdint.h>
#include <ucontext.h>

typedef struct kernel_action {
    union {
        void (*handler)(int);
        void (*informed_handler)(int, siginfo_t *, void *);
    };
    unsigned long flags;
    void (*restorer)(void);
    uint64_t mask;
} kernel_action;

kernel_action action_from_libc(const struct sigaction *action);
struct sigaction action_for_libc(const kernel_action *action);

/* The handler's return is a system call of the harness's, and so is not trapped. */
long install_handler(int number, void (*handler)(int, siginfo_t *, void *), unsigned long flags,
                     uint64_t mask);
/* That system call, on x86-64. */
void return_from_handler(void) __asm__("__restore_rt");

/* NULL on a machine whose registers lastcall does not know. */
const void *program_counter_of(const ucontext_t *context);
uint64_t hash_of_registers(const ucontext_t *context);

#endif
